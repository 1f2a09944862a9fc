package dev.conjugo.kernels.internal.compiler.hessian;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.autodiff.Adjoints;
import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.autodiff.Term;
import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.schedule.DerivedSteps;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Stencil;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Writes the Hessian of a formula on a grid as a stencil. */
final class StencilFinder {
  /** The 27 points of a cube have 13 shifts. */
  private static final int MOST_SHIFTS = 16;

  private final Tape tape;
  private final Graph graph;
  private final Grid grid;
  private final Layout layout;
  private final Box nodes;
  private final Expr share;

  /** The pieces of each plane. */
  private final Map<Integer, List<Piece>> rowSums = new TreeMap<>();

  private final Map<List<Integer>, Map<Integer, List<Piece>>> entries = new LinkedHashMap<>();

  private StencilFinder(Tape tape) {
    this.tape = tape;
    graph = tape.graph();
    grid = tape.grid();
    layout = tape.layout();
    share = graph.register(tape.storage().register());
    int last = grid.rank() - 1;
    Box box = Box.origin(grid.rank() + (layout.period() > 1 ? 1 : 0));
    for (int axis = 0; axis < last; axis++) {
      box = box.with(axis, 0, grid.side(axis));
    }
    box = box.with(last, 0, layout.rows(0) / grid.address().stride(last));
    nodes = layout.period() > 1 ? box.with(last + 1, 0, layout.period()) : box;
  }

  static Optional<HessianEntries> find(Tape fork, Hessians.Split terms) {
    return new StencilFinder(fork).find(terms);
  }

  private Optional<HessianEntries> find(Hessians.Split terms) {
    if (nodes.size() != layout.n() || !terms.inStep().stream().allMatch(this::add)) {
      return Optional.empty();
    }
    entries.values().removeIf(planes -> values(planes).allMatch(StencilFinder::isNeverNegative));
    if (entries.isEmpty() || entries.size() > MOST_SHIFTS) {
      return Optional.empty();
    }
    boolean constant =
        terms.others().stream().allMatch(Term::isQuadratic)
            && Stream.concat(Stream.of(rowSums), entries.values().stream())
                .noneMatch(planes -> tape.storage().changes(values(planes).toList()));
    Adjoints others = Adjoints.ofDiagonal(tape, terms.others());
    var tasks = new ArrayList<>(others.tasks);
    List<Task> diagonal = others.into(0, value -> value);
    for (int plane = 0; plane < layout.period(); plane++) {
      rowSums
          .computeIfAbsent(plane, unused -> new ArrayList<>())
          .addAll(diagonal.get(plane).pieces());
    }
    int sums = fill(rowSums, tasks);
    List<Integer> weights = entries.values().stream().map(planes -> fill(planes, tasks)).toList();
    DerivedSteps steps = DerivedSteps.of(tape, tasks).map(loop -> withWeights(loop, weights));
    return Optional.of(
        new HessianEntries.OnStencil(
            steps, constant, new Stencil(nodes, List.copyOf(entries.keySet())), sums, weights));
  }

  /** False if the term couples a fixed entry of x with many others. */
  private boolean add(Term term) {
    Box box = term.piece.box();
    var tempered = new TemperedTerm(term, share, tape.storage());
    Map<Expr, Expr> sums = tempered.rowSums(StencilFinder::readsX);
    for (Map.Entry<Expr, Map<Expr, Expr>> row : tempered.secondPartials().entrySet()) {
      Expr a = row.getKey();
      for (Map.Entry<Expr, Expr> second : row.getValue().entrySet()) {
        Expr b = second.getKey();
        if (a.varies() ? !b.varies() : b.varies() || box.size() > 1 || second.getValue().varies()) {
          return false;
        }
        addEntry(a, b, box, second.getValue());
      }
      pieces(rowSums, a).addAll(atNodes(a, box, requireNonNull(sums.get(a))));
    }
    return true;
  }

  private void addEntry(Expr a, Expr b, Box box, Expr value) {
    if (b.slot() > a.slot()) {
      int[] shift = new int[nodes.rank()];
      shift[grid.rank()] = b.slot() - a.slot();
      pieces(shift, a).addAll(atNodes(a, box, value));
    } else if (b.slot() == a.slot() && b.offset() > a.offset()) {
      int[] shift = Arrays.copyOf(grid.point(b.offset() - a.offset()), nodes.rank());
      atNodes(a, box, value).forEach(piece -> addCarrying(a, piece, shift, 0));
    }
  }

  /** Where a shift leads past the end of an axis, it is a step back and one along the next axis. */
  private void addCarrying(Expr a, Piece piece, int[] shift, int axis) {
    Box box = piece.box();
    if (box.isEmpty()) {
      return;
    }
    if (axis == grid.rank() - 1) {
      pieces(shift, a).add(piece);
      return;
    }
    int edge = grid.side(axis) - shift[axis];
    int[] carried = shift.clone();
    carried[axis] -= grid.side(axis);
    carried[axis + 1]++;
    addCarrying(
        a, piece.between(axis, box.from(axis), Math.min(edge, box.to(axis))), shift, axis + 1);
    addCarrying(
        a, piece.between(axis, Math.max(edge, box.from(axis)), box.to(axis)), carried, axis + 1);
  }

  /** A value of each term, moved to the node that the term reads. */
  private List<Piece> atNodes(Expr read, Box box, Expr value) {
    return read.varies()
        ? grid.moved(new Piece(box, value), read.offset())
        : grid.cover(read.offset(), read.offset() + 1, value);
  }

  private int fill(Map<Integer, List<Piece>> planes, List<Task> tasks) {
    int array = tape.storage().scratch(layout.n());
    for (int plane = 0; plane < layout.period(); plane++) {
      var pieces = tape.zeros(plane);
      pieces.addAll(planes.getOrDefault(plane, List.of()));
      tasks.add(new Task.Fill(array, grid.address().plus(layout.base(plane)), pieces));
    }
    return array;
  }

  /** An entry that is not finite makes no link either. */
  private static Loop withWeights(Loop loop, List<Integer> weights) {
    List<Loop.Store> stores =
        loop.stores().stream()
            .map(
                store ->
                    weights.contains(store.array())
                        ? new Loop.Store(
                            store.array(), store.address(), store.value().negate().ifPositive())
                        : store)
            .toList();
    return new Loop(loop.box(), stores, loop.reductions(), loop.scatters());
  }

  private List<Piece> pieces(int[] shift, Expr read) {
    List<Integer> key = Arrays.stream(shift).boxed().toList();
    return pieces(entries.computeIfAbsent(key, unused -> new TreeMap<>()), read);
  }

  private static List<Piece> pieces(Map<Integer, List<Piece>> planes, Expr read) {
    return planes.computeIfAbsent(read.slot(), unused -> new ArrayList<>());
  }

  private static Stream<Expr> values(Map<Integer, List<Piece>> planes) {
    return planes.values().stream().flatMap(List::stream).map(Piece::value);
  }

  private static boolean isNeverNegative(Expr value) {
    return value.isConstant() && value.value() >= 0;
  }

  private static boolean readsX(Expr leaf) {
    return (leaf.op() == Op.LOAD || leaf.op() == Op.PICK) && Storage.isPlane(leaf.slot());
  }
}
