package dev.conjugo.kernels.internal.compiler.rewrite;

import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.SparseFactor;
import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.IndexSetSplitting;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Quotient;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Directly nested sums, cut at their boundaries into cells in each of which the reads of x move in
 * step. Each entry of the gradient then finds its terms at fixed offsets, which is what can be
 * fused.
 *
 * @param fixedReads the reads of x that the formula writes with a fixed index
 */
public record Lattice(List<Cell> cells, Set<Expr> fixedReads) {
  private static final int MOST_CELLS = 256;

  /** The operations that differentiating all the cells may visit, which limits their number. */
  private static final int MOST_WORK = 2_000_000;

  /** Rows this short are better taken as blocks, with a plane for each place in them. */
  private static final int WIDEST_BLOCK = 8;

  /** With shorter rows, a floor costs less than starting a row does. */
  private static final int SHORTEST_ROW = 24;

  /** For a single sum that finds its row and layer by floor and mod. */
  private static final int SPARE_AXES = 2;

  static Optional<Lattice> of(Expr sum, Context context) {
    List<Expr> nest = SumNodes.nest(sum, context);
    Expr term = nest.get(nest.size() - 1).term();
    List<Expr> reads = Cell.readsOfX(term);
    var fixedReads = new HashSet<>(reads);
    fixedReads.removeIf(read -> !read.operand(0).isConstant());
    boolean moves = fixedReads.size() < reads.size();
    if (SumNodes.hasInner(term, context)
        || SumNodes.outside(term).stream()
            .anyMatch(node -> node.is(Op.STATE, Op.ENTRY) || context.isOperator(node))
        || (nest.size() > 1 && (!moves || SparseFactor.occursIn(term)))) {
      return Optional.empty();
    }
    long work = (long) SumNodes.outside(term).size() * Math.max(1, reads.size());
    int most = (int) Math.max(1, Math.min(MOST_CELLS, MOST_WORK / work));
    return cells(inCoordinates(nest, term), most, context)
        .map(cells -> new Lattice(cells, fixedReads));
  }

  /** The largest cell in which the reads of x move, or failing that any cell. */
  public Optional<Cell> interior() {
    return cells.stream()
        .max(Comparator.comparingLong(cell -> cell.rank() == 0 ? 0 : cell.box().size()));
  }

  public boolean fits(Grid grid, int period) {
    return cells.stream().allMatch(cell -> cell.fits(grid, period));
  }

  private static Piece inCoordinates(List<Expr> nest, Expr term) {
    Box box = Box.origin(nest.size() + SPARE_AXES);
    var coordinates = new HashMap<Expr, Expr>();
    for (int axis = 0; axis < nest.size(); axis++) {
      Expr sum = nest.get(nest.size() - 1 - axis);
      int first = (int) sum.first().value();
      box = box.with(axis, first, first + (int) SumNodes.count(sum));
      coordinates.put(sum.variable(), term.graph().index(axis));
    }
    UnaryOperator<Expr> rule = node -> coordinates.getOrDefault(node, node);
    return new Piece(box, new Rewriter(node -> !node.op().isOverRange(), rule).apply(term));
  }

  private static Optional<List<Cell>> cells(Piece whole, int most, Context context) {
    var cells = new ArrayList<Cell>();
    var waiting = new ArrayDeque<>(IndexSetSplitting.of(whole, most, context.limits::work));
    while (!waiting.isEmpty()) {
      Piece terms = waiting.pop();
      if (terms.box().isEmpty() || terms.value().is(0)) {
        continue;
      }
      Optional<Cell> cell = Cell.of(terms);
      List<Piece> parts = inRows(terms);
      if (parts.isEmpty()) {
        parts = slices(terms, cell.map(Lattice::narrowAxes).orElse(0));
      }
      if (parts.isEmpty() && cell.filter(Cell::isRegular).isEmpty()) {
        parts = slices(terms, boundaryAxes(terms.box(), whole.box()));
      }
      int room = most - cells.size() - waiting.size();
      if (!parts.isEmpty() && parts.size() <= room) {
        for (Piece part : parts) {
          waiting.addAll(IndexSetSplitting.of(part, room / parts.size(), context.limits::work));
        }
      } else if (cell.filter(Cell::isRegular).isPresent()) {
        cells.add(cell.get());
      } else {
        return Optional.empty();
      }
    }
    return Optional.of(cells);
  }

  /** Terms that take floor(k/p) or mod(k, p) over many rows, with an axis for the row, if any. */
  private static List<Piece> inRows(Piece terms) {
    Box box = terms.box();
    int spare = Integer.SIZE - Integer.numberOfLeadingZeros(box.movingAxes());
    for (Expr node : terms.value().nodes(Expr::varies)) {
      Quotient quotient = spare < box.rank() ? Quotient.of(node).orElse(null) : null;
      if (quotient == null || quotient.divisor() < SHORTEST_ROW) {
        continue;
      }
      Address numerator = Address.of(quotient.numerator()).orElse(Address.NONE);
      for (int axis = 0; axis < spare; axis++) {
        int stride = Math.abs(numerator.stride(axis));
        int side = stride > 0 && quotient.divisor() % stride == 0 ? quotient.divisor() / stride : 0;
        if (side >= SHORTEST_ROW && box.count(axis) > 3L * side) {
          return terms.movedTo(new int[box.rank()]).wrapped(axis, side, spare);
        }
      }
    }
    return List.of();
  }

  /** The axes with short steps, if there are several. */
  private static int narrowAxes(Cell cell) {
    int axes = cell.step().axes() & cell.box().axes(axis -> cell.distance(axis) <= WIDEST_BLOCK);
    return Integer.bitCount(axes) > 1 ? axes : 0;
  }

  /** The axes that were cut. Within a boundary, as at a mirror, reads may move against the rest. */
  private static int boundaryAxes(Box box, Box whole) {
    return box.movingAxes() & box.axes(axis -> box.count(axis) != whole.count(axis));
  }

  /** A piece for each coordinate of the shortest of these axes; none if all are long. */
  private static List<Piece> slices(Piece terms, int axes) {
    Box box = terms.box();
    IntStream chosen = IntStream.range(0, box.rank()).filter(k -> Box.has(axes, k));
    int axis = chosen.boxed().min(Comparator.comparingInt(box::count)).orElse(-1);
    if (axis < 0 || box.count(axis) > Layout.MAX_PERIOD) {
      return List.of();
    }
    return IntStream.range(box.from(axis), box.to(axis))
        .mapToObj(at -> terms.between(axis, at, at + 1))
        .toList();
  }
}
