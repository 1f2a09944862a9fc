package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.compiler.bind.Scope.Range;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.IndexSetSplitting;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds which entries one use of a recurrence reads, given those at which its reader is needed. */
final class Reach {
  /** No index lies further from 0. */
  static final int FURTHEST = 1_000_000_000;

  private static final int MOST_CASES = 64;

  /** Setting up a visit counts as this many steps of planning. */
  private static final int VISIT = 100;

  private final Context context;
  private final int rank;

  /** The reader's own axes, and then those of the sums with fixed bounds around the use. */
  private final Box whole;

  /**
   * For each index, the last first, the cases of its value and of its negative. Where it is not
   * read, both are minus infinity.
   */
  private final List<List<Piece>> cases = new ArrayList<>();

  /** The reader's arguments are the first of the scope's ranges, and so many. */
  Reach(Context context, Scope scope, int rank, List<Expr> indices) {
    this.context = context;
    this.rank = rank;
    Graph graph = indices.get(0).graph();
    List<Range> ranges = scope.ranges();
    Box box =
        Box.of(
            Math.max(1, ranges.size()),
            axis -> axis < rank ? -FURTHEST : 0,
            axis -> axis < rank ? FURTHEST : 1);
    var coordinates = new HashMap<Expr, Expr>();
    var moving = new ArrayDeque<Range>();
    for (int k = 0; k < ranges.size(); k++) {
      Range range = ranges.get(k);
      if (k < rank) {
        coordinates.put(range.variable(), graph.index(rank - 1 - k));
      } else if (range.first().isConstant() && range.last().isConstant()) {
        coordinates.put(range.variable(), graph.index(k));
        box = box.with(k, (int) range.first().value(), (int) range.last().value() + 1);
      } else {
        moving.push(range);
      }
    }
    whole = box;
    Expr applies =
        context.fixed(
            scope.conditions().stream().reduce(graph.constant(1), (a, b) -> a.apply(Op.AND, b)));
    for (int axis = indices.size() - 1; axis >= 0; axis--) {
      for (Expr index : List.of(indices.get(axis), indices.get(axis).negate())) {
        Expr most = applies.select(index, graph.constant(Double.NEGATIVE_INFINITY));
        for (Range range : moving) {
          most =
              graph.overRange(
                  Op.LARGEST, range.variable().slot(), range.first(), range.last(), most);
        }
        cases.add(split(new Piece(whole, Rewriter.replacing(coordinates).apply(most))));
      }
    }
  }

  private List<Piece> split(Piece piece) {
    return piece.box().isEmpty()
        ? List.of()
        : IndexSetSplitting.of(piece, MOST_CASES, context.limits::work);
  }

  /** The reader's steps at which the use begins or ends, as after a base case. */
  Stream<Integer> borders() {
    return ofStep().stream().map(piece -> piece.box().from(rank - 1));
  }

  /** Whether data or another index may decide at which step the use ends. */
  boolean mayEndAnywhere() {
    return ofStep().stream()
        .flatMap(piece -> piece.value().nodes().stream())
        .anyMatch(node -> node.op().isCondition() && Box.has(node.axes(), rank - 1));
  }

  private List<Piece> ofStep() {
    return cases.get(cases.size() - 1);
  }

  /** The least box around what it reads, if anything. The reader's box may have no axes. */
  Optional<Box> from(Box reader) {
    Box within =
        Box.of(
            whole.rank(),
            axis -> (axis < rank ? reader : whole).from(axis),
            axis -> (axis < rank ? reader : whole).to(axis));
    double[] most = new double[cases.size()];
    Arrays.fill(most, Double.NEGATIVE_INFINITY);
    for (int k = 0; k < most.length; k++) {
      for (Piece piece : cases.get(k)) {
        most[k] =
            Math.max(
                most[k], most(new Piece(piece.box().intersection(within), piece.value()), true));
      }
    }
    IntUnaryOperator end =
        k -> (int) Math.max(1 - FURTHEST, Math.min(FURTHEST - 1, Math.ceil(most[k])));
    return Arrays.stream(most).anyMatch(value -> value == Double.NEGATIVE_INFINITY)
        ? Optional.empty()
        : Optional.of(
            Box.of(
                most.length / 2,
                axis -> -end.applyAsInt(2 * axis + 1),
                axis -> end.applyAsInt(2 * axis) + 1));
  }

  /** A smaller box may have fewer cases, as a periodic index does. */
  private double most(Piece piece, boolean splits) {
    Box box = piece.box();
    Expr value = piece.value();
    context.limits.work(1);
    if (box.isEmpty() || value.isConstant()) {
      return box.isEmpty() ? Double.NEGATIVE_INFINITY : value.value();
    }
    Optional<Address> affine = Address.of(value);
    if (affine.isPresent()) {
      return (double) affine.get().most(box);
    }
    if (splits) {
      return split(piece).stream().mapToDouble(part -> most(part, false)).max().orElseThrow();
    }
    Box own = box.along(value.axes());
    context.limits.work(VISIT);
    context.limits.spend((double) own.size(), 0);
    List<Expr> variables = IntStream.range(0, box.rank()).mapToObj(value.graph()::index).toList();
    double[] most = {Double.NEGATIVE_INFINITY};
    new Evaluator(value, context)
        .visit(
            own,
            variables,
            (values, count) ->
                most[0] = Arrays.stream(values, 0, count).reduce(most[0], Math::max));
    return most[0];
  }
}
