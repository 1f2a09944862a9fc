package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.bind.Scope.Range;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.IndexSetSplitting;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds where an index or bound is not a whole number between two limits. Affine ones are settled
 * from their extremes, case by case if need be; the rest, and those that fail, by visiting each
 * value of the loop variables.
 */
final class RangeCheck {
  /** A value that breaks the rule, and the loops' values there, such as "i = 3, j = 7, ". */
  record Violation(double value, String loops) {
    String describe(int n, String ifWhole, String ifNot) {
      String number = value == (long) value ? Long.toString((long) value) : Double.toString(value);
      String cause = value == Math.rint(value) ? ifWhole : ifNot;
      return number + " at " + loops + "n = " + n + ", which is " + cause;
    }
  }

  private record Loop(Range range, Evaluator first, Evaluator last) {}

  /** With fewer terms or a longer index, visiting each term is quicker than cutting into cases. */
  private static final int FEWEST_CUT = 10_000;

  private static final int LONGEST_CUT = 200;
  private static final int MOST_CASES = 64;

  /** A short loop runs over the corners of an element or over coordinates. */
  private static final int LONGEST_SHORT = 8;

  /** A violation among the first terms says more than that there are too many. */
  private static final int FIRST_TERMS = 1_000_000;

  private final Context context;
  private final Scope scope;
  private final Expr expression;
  private final Interval allowed;
  private final List<Loop> loops = new ArrayList<>();

  /** About how many terms it has to visit, and how many it has. */
  private double terms;

  private double visited;

  private RangeCheck(Context context, Scope scope, Expr expression, Interval allowed) {
    this.context = context;
    this.scope = scope;
    this.expression = expression;
    this.allowed = allowed;
  }

  static Optional<Violation> find(
      Context context, Scope scope, Expr index, double least, double most) {
    return new RangeCheck(context, scope, index, new Interval(least, most)).find();
  }

  private Optional<Violation> find() {
    if (allows(extreme(expression, -1), extreme(expression, 1))
        || holdsAtEachValueOfShortLoops(expression, MOST_CASES)
        || holdsInEachCase()
        || holdsInOwnLoops()) {
      return Optional.empty();
    }
    Expr guarded = guarded();
    var needed = new HashSet<>(context.freeVariables(guarded));
    Expr visits = expression;
    for (int k = scope.ranges().size() - 1; k >= 0; k--) {
      Range range = scope.ranges().get(k);
      Expr first = range.first();
      Expr last = range.last();
      // A loop that may be empty matters even to an expression that ignores its variable.
      if (needed.contains(range.variable()) || !(extreme(last.minus(first), -1) >= 0)) {
        loops.add(0, new Loop(range, new Evaluator(first, context), new Evaluator(last, context)));
        needed.addAll(context.freeVariables(last.minus(first)));
        visits = visits.graph().sum(range.variable().slot(), first, last, visits);
      }
    }
    terms = new Evaluator(visits, context).terms();
    return search(0, new Evaluator(guarded, context), Linear.of(guarded).isWholeAffine());
  }

  private boolean allows(double least, double most) {
    return least >= allowed.least() && most <= allowed.most();
  }

  /** The value where it applies, and else one that passes. */
  private Expr guarded() {
    Expr one = expression.constant(1);
    Expr applies = scope.conditions().stream().reduce(one, (a, b) -> a.apply(Op.AND, b));
    return applies.select(expression, expression.constant(allowed.least()));
  }

  /** Whether it holds whatever the variables that it does not read may be. */
  private boolean holdsInOwnLoops() {
    Set<Expr> own = context.freeVariables(expression);
    Predicate<Expr> isOwn = part -> own.containsAll(context.freeVariables(part));
    var intervals = new Intervals(context, scope);
    var ranges = new ArrayList<Range>();
    for (Range range : scope.ranges()) {
      Expr first = range.first();
      Expr last = range.last();
      if (own.contains(range.variable())) {
        first = isOwn.test(first) ? first : first.constant(Math.floor(intervals.of(first).least()));
        last = isOwn.test(last) ? last : last.constant(intervals.of(last).most());
        ranges.add(new Range(range.name(), range.variable(), first, last));
        if (Double.isInfinite(first.value()) || Double.isInfinite(last.value())) {
          return false;
        }
      }
    }
    var wider = new Scope(ranges, scope.conditions().stream().filter(isOwn).toList(), Map.of());
    try {
      return ranges.size() < scope.ranges().size()
          && new RangeCheck(context, wider, expression, allowed).find().isEmpty();
    } catch (FormulaException tooWide) {
      return false;
    }
  }

  /** With its corner fixed, an index such as {@code 4*e + mod(k, 3)} needs no visit to each e. */
  private boolean holdsAtEachValueOfShortLoops(Expr value, int mostCases) {
    if (holdsForWholeArrays(value)) {
      return true;
    }
    Set<Expr> own = context.freeVariables(value);
    for (Range range : scope.ranges()) {
      boolean fixed = range.first().isConstant() && range.last().isConstant();
      double first = range.first().value();
      double count = fixed ? Evaluator.count(first, range.last().value()) : 0;
      if (own.size() > 1
          && own.contains(range.variable())
          && count >= 1
          && count <= LONGEST_SHORT
          && count <= mostCases) {
        return IntStream.range(0, (int) count)
            .mapToObj(k -> Rewriter.replacing(Map.of(range.variable(), value.constant(first + k))))
            .allMatch(at -> holdsAtEachValueOfShortLoops(at.apply(value), mostCases / (int) count));
      }
    }
    return false;
  }

  /** Whether it adds up indices from arrays, and is in range whichever entries it takes. */
  private boolean holdsForWholeArrays(Expr value) {
    boolean whole = value.nodes(node -> node.op() != Op.READ).stream().allMatch(this::isWhole);
    Interval limits = whole ? new Intervals(context, scope).of(value) : Interval.ALL;
    return allows(limits.least(), limits.most());
  }

  private boolean isWhole(Expr node) {
    return switch (node.op()) {
      case CONSTANT -> node.value() == Math.rint(node.value());
      case READ -> context.entries(node.slot()).whole();
      default -> node.is(Op.VARIABLE, Op.ADD, Op.SUB, Op.NEG, Op.MUL, Op.MIN, Op.MAX);
    };
  }

  /** Whether, within fixed bounds, it is affine and in range on each side of every boundary. */
  private boolean holdsInEachCase() {
    Box box = Box.origin(scope.ranges().size());
    var coordinates = new HashMap<Expr, Expr>();
    for (int axis = 0; axis < box.rank(); axis++) {
      Range range = scope.ranges().get(axis);
      if (!range.first().isConstant() || !range.last().isConstant()) {
        return false;
      }
      box = box.with(axis, (int) range.first().value(), (int) range.last().value() + 1);
      coordinates.put(range.variable(), expression.graph().index(axis));
    }
    if (box.size() < FEWEST_CUT || guarded().nodes().size() > LONGEST_CUT) {
      return false;
    }
    var whole = new Piece(box, Rewriter.replacing(coordinates).apply(guarded()));
    return IndexSetSplitting.of(whole, MOST_CASES, steps -> {}).stream().allMatch(this::holdsIn);
  }

  private boolean holdsIn(Piece piece) {
    Address at = Address.of(piece.value()).orElse(null);
    return at != null && allows((double) at.least(piece.box()), (double) at.most(piece.box()));
  }

  /** A bound on an affine expression, above for sign 1 and below for -1; NaN for any other. */
  private double extreme(Expr value, int sign) {
    Linear form = Linear.of(value);
    for (int k = scope.ranges().size() - 1; k >= 0 && form.isWholeAffine(); k--) {
      Range range = scope.ranges().get(k);
      double coefficient = form.coefficient(range.variable());
      if (coefficient != 0) {
        Expr end = end(range, coefficient * sign > 0);
        value = value.plus(end.minus(range.variable()).times(coefficient));
        form = Linear.of(value);
      }
    }
    return form.isWholeAffine() && form.atoms().isEmpty() ? form.constant() : Double.NaN;
  }

  /** One end of a range, drawn in by conditions such as {@code i > 1}. */
  private Expr end(Range range, boolean upper) {
    Expr end = upper ? range.last() : range.first();
    for (Expr condition : scope.conditions()) {
      boolean negated = condition.op() == Op.NOT;
      Expr test = negated ? condition.operand(0) : condition;
      if (!end.isConstant() || !test.is(Op.LESS, Op.LESS_EQUAL)) {
        continue;
      }
      Linear excess = Linear.of(test.operand(negated ? 1 : 0).minus(test.operand(negated ? 0 : 1)));
      if (excess.isWholeAffine()
          && excess.atoms().equals(Map.of(range.variable(), upper ? 1.0 : -1.0))) {
        double room = -excess.constant() - ((test.op() == Op.LESS) != negated ? 1 : 0);
        end = end.constant(upper ? Math.min(end.value(), room) : Math.max(end.value(), -room));
      }
    }
    return end;
  }

  /** Visits the loops from this depth in. If the value is affine, two ends settle the innermost. */
  private Optional<Violation> search(int depth, Evaluator value, boolean affine) {
    if (depth == loops.size()) {
      double found = value.getAsDouble();
      return passes(found) ? Optional.empty() : Optional.of(new Violation(found, loopValues()));
    }
    double first = loops.get(depth).first.getAsDouble();
    double count = Evaluator.count(first, loops.get(depth).last.getAsDouble());
    double[] cell = context.cell(loops.get(depth).range.variable());
    context.limits.spend(count, value.size());
    boolean holds = depth + 1 == loops.size() && holdsThroughout(value, affine, cell, first, count);
    Optional<Violation> violation = Optional.empty();
    for (int k = 0; k < count && !holds && violation.isEmpty(); k++) {
      StopCheck.count(1);
      cell[0] = first + k;
      violation = search(depth + 1, value, affine);
    }
    return violation;
  }

  private boolean holdsThroughout(
      Evaluator value, boolean affine, double[] cell, double first, double count) {
    boolean[] holds = {true};
    Evaluator.Sink check =
        (values, length) -> {
          for (int k = 0; k < length; k++) {
            holds[0] &= passes(values[k]);
          }
        };
    if (affine && count > 2) {
      value.run(cell, first, 1, check);
      value.run(cell, first + count - 1, 1, check);
      return holds[0];
    }
    for (double done = 0; done < count && holds[0]; done += FIRST_TERMS) {
      context.limits.foresee(visited < FIRST_TERMS ? 0 : terms - 2 * visited);
      visited += Math.min(FIRST_TERMS, count - done);
      value.run(cell, first + done, Math.min(FIRST_TERMS, count - done), check);
    }
    return holds[0];
  }

  private boolean passes(double found) {
    return allows(found, found) && found == Math.rint(found);
  }

  private String loopValues() {
    return loops.stream()
        .map(Loop::range)
        .map(range -> range.name() + " = " + (long) context.cell(range.variable())[0] + ", ")
        .collect(Collectors.joining());
  }
}
