package dev.conjugo.kernels.internal.compiler.lower;

import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.Evaluator;
import dev.conjugo.kernels.internal.compiler.bind.Table;
import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.rewrite.Cell;
import dev.conjugo.kernels.internal.compiler.rewrite.Lattice;
import dev.conjugo.kernels.internal.compiler.schedule.LikeTerms;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * Lowers a cell of a lattice to pieces on the grid, which load at unit stride. Where its reads take
 * several steps to come back to a plane, each of those phases becomes a piece of its own.
 */
final class LatticeLowering {
  private final Lowering lowering;
  private final Graph graph;
  private final Layout layout;
  private final Grid grid;
  private final Cell cell;

  /** The position in x, at the origin, of each read that moves with the cell. */
  private final Map<Expr, Long> origins = new HashMap<>();

  /** Each of the cell's coordinates, in terms of those of the pieces. */
  private final Address[] coordinates;

  private Box whole;

  private LatticeLowering(Lowering lowering, Lattice lattice, Cell cell, int[] phase) {
    this.lowering = lowering;
    this.cell = cell;
    graph = cell.terms().value().graph();
    layout = lowering.layout;
    grid = lowering.grid;
    Box box = cell.box();
    coordinates = new Address[box.rank()];
    boolean onGrid = cell.rank() > 0 || box.size() == 1;
    whole = Box.origin(onGrid ? grid.rank() : Integer.bitCount(box.movingAxes()));
    for (int axis = 0, next = 0; axis < box.rank(); axis++) {
      coordinates[axis] = Address.of(box.from(axis));
      if (box.count(axis) > 1) {
        orient(
            axis, onGrid ? grid.axisOf(cell.rowStride(axis, layout.step())) : next++, phase[axis]);
      }
    }
    for (Expr read : Cell.readsOfX(cell.terms().value())) {
      Address index = Address.of(read.operand(0)).orElseThrow();
      if (box.size() == 1 ? !lattice.fixedReads().contains(read) : index.within(box).axes() != 0) {
        origins.put(read, index.after(coordinates).offset() - 1);
      }
    }
  }

  static List<Piece> pieces(Lowering lowering, Lattice lattice) {
    var pieces = new ArrayList<Piece>();
    for (Cell cell : lattice.cells()) {
      Box all = cell.box();
      Limits.checkEvaluated(all.size());
      int period = lowering.layout.step();
      Box phases = Box.of(all.rank(), k -> 0, k -> Math.min(all.count(k), cell.phases(k, period)));
      int[] phase = phases.first();
      do {
        var part = new LatticeLowering(lowering, lattice, cell, phase);
        part.boxes().forEach(box -> pieces.addAll(part.lower(box)));
      } while (phases.next(phase, Box.ALL_AXES));
    }
    return pieces;
  }

  /** Lays one phase of an axis of the cell along an axis of the pieces, toward the end of x. */
  private void orient(int axis, int along, int phase) {
    Box box = cell.box();
    int phases = cell.phases(axis, layout.step());
    coordinates[axis] =
        cell.step().stride(axis) < 0
            ? Address.along(along, -phases, box.to(axis) - 1L - phase)
            : Address.along(along, phases, (long) box.from(axis) + phase);
    whole = whole.with(along, 0, (box.count(axis) - phase - 1) / phases + 1);
  }

  /** The parts in each of which a read stays in one plane, or else outside x and so unused. */
  private List<Box> boxes() {
    var borders = new TreeSet<Long>();
    for (long origin : origins.values()) {
      int planes = layout.interleaved() ? 1 : layout.period();
      for (int plane = 0; plane <= planes; plane++) {
        long border = (long) layout.n() / planes * plane;
        borders.add(-Math.floorDiv(origin - border, layout.step()));
      }
    }
    List<Box> boxes = List.of(whole);
    for (long border : borders) {
      boxes = Lists.flatMap(boxes, box -> box.cutAt(grid.address(), border));
    }
    return boxes;
  }

  /** Puts each addend at the first row of x that it reads, where its gradient needs it anyway. */
  private List<Piece> lower(Box box) {
    Expr term =
        new Rewriter(Lowering::isOpen, node -> lowerLeaf(node, box)).apply(cell.terms().value());
    boolean severalAxes = grid.rank() > 1 && !origins.isEmpty();
    term = severalAxes ? LikeTerms.withConstantsMerged(term) : term;
    var byRow = new TreeMap<Integer, Expr>();
    Expr elsewhere = graph.constant(0);
    Map<Expr, Expr> addends = severalAxes ? LikeTerms.of(term) : LikeTerms.ofConstants(term);
    for (Map.Entry<Expr, Expr> addend : addends.entrySet()) {
      Expr value = addend.getKey().times(addend.getValue());
      OptionalInt row = firstRow(value);
      if (row.isPresent()) {
        byRow.merge(row.getAsInt(), value, Expr::plus);
      } else {
        elsewhere = elsewhere.plus(value);
      }
    }
    if (byRow.isEmpty()) {
      return List.of(new Piece(box, term));
    }
    byRow.merge(byRow.firstKey(), elsewhere, Expr::plus);
    if (byRow.size() == 1) {
      byRow.put(byRow.firstKey(), term);
    }
    var pieces = new ArrayList<Piece>();
    byRow.forEach((row, value) -> pieces.addAll(grid.moved(new Piece(box, value), row)));
    return pieces;
  }

  private OptionalInt firstRow(Expr value) {
    List<Expr> nodes = value.nodes(Expr::varies);
    lowering.context.limits.work(nodes.size());
    return nodes.stream().filter(Storage::loadsPlane).mapToInt(Expr::offset).min();
  }

  private Expr lowerLeaf(Expr node, Box box) {
    if (node.op() == Op.INDEX) {
      return coordinates[node.slot()].in(graph);
    }
    if (origins.containsKey(node)) {
      long row = grid.address().at(box.first());
      long variable = origins.get(node) + layout.step() * row;
      if (variable < 0 || variable >= layout.n()) {
        return graph.constant(0);
      }
      Address address = grid.address().plus(layout.row((int) variable) - row);
      return graph.load(layout.plane((int) variable), address);
    }
    if (node.op() != Op.READ) {
      return lowering.lowerUniform(node);
    }
    return node.slot() == Context.X
        ? lowering.pick((double) Address.of(node.operand(0)).orElseThrow().at(cell.box().first()))
        : loadData(node, box);
  }

  /** Loads data in place, unless beside x it would not be read at unit stride; else from a copy. */
  private Expr loadData(Expr read, Box box) {
    Address index = Address.of(read.operand(0)).orElse(null);
    if (index != null && lowering.context.data(read.slot()) instanceof DenseData dense) {
      Address address = index.after(coordinates).plus(-1);
      boolean inStep = origins.isEmpty() || address.stride(0) == 0 || address.stride(0) == 1;
      if (inStep && address.axes() != 0 && address.isWithin(dense.length(), box)) {
        return graph.load(lowering.storage.table(lowering.context.table(read)), address);
      }
    }
    List<Expr> variables = IntStream.range(0, box.rank()).mapToObj(graph::index).toList();
    Expr moved = Rewriter.substituting(coordinates).apply(read);
    if (!moved.varies()) {
      return lowering.number(lowering.context.fold(moved));
    }
    Box own = box.along(moved.axes());
    lowering.tables.reserve((double) own.size(), Double.BYTES, 0);
    Context context = lowering.context;
    Table copy = context.table(moved, () -> new Evaluator(moved, context).over(own, variables));
    return graph.load(lowering.storage.table(copy), Address.dense(box, moved.axes()));
  }
}
