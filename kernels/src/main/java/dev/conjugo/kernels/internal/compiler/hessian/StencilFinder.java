package dev.conjugo.kernels.internal.compiler.hessian;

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
import dev.conjugo.kernels.internal.ir.Lists;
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

  private final Grid grid;
  private final Layout layout;
  private final Box nodes;
  private final Expr share;

  /** The pieces of each plane. */
  private final Map<Integer, List<Piece>> rowSums = new TreeMap<>();

  private final Map<List<Integer>, Map<Integer, List<Piece>>> entries = new LinkedHashMap<>();

  StencilFinder(Tape tape) {
    this.tape = tape;

    grid = tape.grid();
    layout = tape.layout();
    share = tape.graph().register(tape.storage().register());
    Box plane = grid.nodes(layout.rows(0));
    int rank = plane.rank() + (layout.period() > 1 ? 1 : 0);
    nodes = Box.of(rank, k -> 0, k -> k < plane.rank() ? plane.count(k) : layout.period());
  }

  Optional<HessianEntries> find(Hessians.Split terms) {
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
      Lists.at(rowSums, plane).addAll(diagonal.get(plane).pieces());
    }
    int sums = fill(rowSums, tasks);
    List<Integer> weights = entries.values().stream().map(planes -> fill(planes, tasks)).toList();
    DerivedSteps steps = DerivedSteps.of(tape, tasks).map(loop -> withWeights(loop, weights));
    var stencil = new Stencil(nodes, List.copyOf(entries.keySet()));
    return Optional.of(new HessianEntries.OnStencil(steps, constant, stencil, sums, weights));
  }

  /** False if the term couples a fixed entry of x with many others. */
  private boolean add(Term term) {
    Box box = term.piece.box();
    var tempered = new TemperedTerm(term, share, tape.storage());
    Map<Expr, Expr> sums = tempered.rowSums(StencilFinder::readsX);

    for (Term.Second second : tempered.seconds()) {
      Expr a = second.a();
      Expr b = second.b();
      if (a.varies() ? !b.varies() : b.varies() || box.size() > 1 || second.value().varies()) {
        return false;
      }
      addEntry(a, b, term.piece.with(second.value()));
      Expr sum = sums.remove(a);
      if (sum != null) {
        Lists.at(rowSums, a.slot()).addAll(grid.atRowsOf(a, term.piece.with(sum)));
      }
    }
    return true;
  }

  private void addEntry(Expr a, Expr b, Piece values) {
    if (b.slot() > a.slot()) {
      int[] shift = new int[nodes.rank()];
      shift[grid.rank()] = b.slot() - a.slot();
      pieces(shift, a).addAll(grid.atRowsOf(a, values));
    } else if (b.slot() == a.slot() && b.offset() > a.offset()) {
      int[] shift = Arrays.copyOf(grid.point(b.offset() - a.offset()), nodes.rank());
      grid.atRowsOf(a, values).forEach(piece -> addCarrying(a, piece, shift, 0));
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

    int[] carried = shift.clone();
    carried[axis] -= grid.side(axis);
    carried[axis + 1]++;
    int cut = Math.max(box.from(axis), Math.min(grid.side(axis) - shift[axis], box.to(axis)));
    addCarrying(a, piece.between(axis, box.from(axis), cut), shift, axis + 1);
    addCarrying(a, piece.between(axis, cut, box.to(axis)), carried, axis + 1);
  }

  private int fill(Map<Integer, List<Piece>> planes, List<Task> tasks) {
    int array = tape.storage().scratch(layout.n());
    for (int plane = 0; plane < layout.period(); plane++) {
      tasks.add(tape.fill(array, layout.base(plane), plane, planes));
    }
    return array;
  }

  /** An entry that is not finite makes no link either. */
  private static Loop withWeights(Loop loop, List<Integer> weights) {
    var stores = new ArrayList<Loop.Store>();
    for (Loop.Store store : loop.stores()) {
      Expr value = store.value();
      value = weights.contains(store.array()) ? value.negate().ifPositive() : value;
      stores.add(new Loop.Store(store.array(), store.address(), value));
    }
    return new Loop(loop.box(), stores, loop.reductions(), loop.scatters());
  }

  private List<Piece> pieces(int[] shift, Expr read) {
    List<Integer> key = Arrays.stream(shift).boxed().toList();
    return Lists.at(entries.computeIfAbsent(key, unused -> new TreeMap<>()), read.slot());
  }

  private static Stream<Expr> values(Map<Integer, List<Piece>> planes) {
    return planes.values().stream().flatMap(List::stream).map(Piece::value);
  }

  private static boolean isNeverNegative(Expr value) {
    return value.isConstant() && value.value() >= 0;
  }

  private static boolean readsX(Expr leaf) {
    return leaf.is(Op.LOAD, Op.PICK) && Storage.isPlane(leaf.slot());
  }
}
