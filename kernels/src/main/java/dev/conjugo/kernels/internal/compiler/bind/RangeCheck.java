package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.bind.Scope.Range;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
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
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Predicate;

/**
 * Finds where an index or bound is not a whole number between two limits. Affine ones are settled
 * from their extremes, case by case if need be; the rest, and those that fail, by visiting each
 * value of the loop variables.
 */
final class RangeCheck {
  /**
   * A value that breaks the rule.
   *
   * @param loopValues such as "i = 3, j = 7", or empty outside any sum
   */
  record Violation(double value, String loopValues) {}

  /** With fewer terms or a longer index, visiting each term is quicker than cutting into cases. */
  private static final int FEWEST_CUT = 10_000;

  private static final int LONGEST_CUT = 200;
  private static final int MOST_CASES = 64;

  /** A violation among the first terms says more than that there are too many. */
  private static final int FIRST_TERMS = 1_000_000;

  private final Context context;
  private final double least;
  private final double most;
  private final List<Range> ranges = new ArrayList<>();
  private final List<Evaluator[]> bounds = new ArrayList<>();

  /** The value where it applies, and else one that passes. */
  private final Evaluator value;

  /**
   * Whether it always applies and is affine in the innermost loop, so that the two ends settle that
   * loop.
   */
  private final boolean affine;

  /** About how many terms it has to visit, and how many it has. */
  private final double terms;

  private double visited;

  private RangeCheck(Context context, Scope scope, Expr expression, double least, double most) {
    this.context = context;
    this.least = least;
    this.most = most;
    Expr all = applies(scope, expression.graph());
    value = new Evaluator(all.select(expression, expression.graph().constant(least)), context);
    var needed = new HashSet<>(context.freeVariables(expression));
    needed.addAll(context.freeVariables(all));
    Expr visits = expression;
    for (int k = scope.ranges.size() - 1; k >= 0; k--) {
      Range range = scope.ranges.get(k);
      Expr width = range.last().minus(range.first());
      // A loop that may be empty matters even to an expression that ignores its variable.
      boolean mayBeEmpty = !(extreme(width, scope, -1) >= 0);
      if (needed.contains(range.variable()) || mayBeEmpty) {
        ranges.add(0, range);
        bounds.add(
            0,
            new Evaluator[] {
              new Evaluator(range.first(), context), new Evaluator(range.last(), context)
            });
        needed.addAll(context.freeVariables(range.first()));
        needed.addAll(context.freeVariables(range.last()));
        visits = visits.graph().sum(range.variable().slot(), range.first(), range.last(), visits);
      }
    }
    terms = new Evaluator(visits, context).terms();
    Linear form = Linear.of(expression);
    affine = all.is(1) && form.isWholeAffine();
  }

  static Optional<Violation> find(
      Context context, Scope scope, Expr expression, double least, double most) {
    if ((extreme(expression, scope, -1) >= least && extreme(expression, scope, 1) <= most)
        || holdsForWholeArrays(context, scope, expression, least, most)
        || holdsInEachCase(scope, expression, least, most)
        || holdsInOwnLoops(context, scope, expression, least, most)) {
      return Optional.empty();
    }
    return new RangeCheck(context, scope, expression, least, most).search(0);
  }

  /** Whether it holds whatever the variables that it does not read may be. */
  private static boolean holdsInOwnLoops(
      Context context, Scope scope, Expr expression, double least, double most) {
    Set<Expr> own = context.freeVariables(expression);
    if (own.size() == scope.ranges.size()) {
      return false;
    }
    Predicate<Expr> isOwn = part -> own.containsAll(context.freeVariables(part));
    var intervals = new Intervals(context, scope);
    Graph graph = expression.graph();
    Scope wider = Scope.TOP;
    for (Range range : scope.ranges) {
      if (own.contains(range.variable())) {
        Expr first =
            isOwn.test(range.first())
                ? range.first()
                : graph.constant(Math.floor(intervals.of(range.first()).least()));
        Expr last =
            isOwn.test(range.last())
                ? range.last()
                : graph.constant(intervals.of(range.last()).most());
        if (Double.isInfinite(first.value()) || Double.isInfinite(last.value())) {
          return false;
        }
        wider = wider.within(new Range(range.name(), range.variable(), first, last));
      }
    }
    for (Expr condition : scope.conditions) {
      wider = isOwn.test(condition) ? wider.provided(condition) : wider;
    }
    try {
      return find(context, wider, expression, least, most).isEmpty();
    } catch (FormulaException tooWide) {
      return false;
    }
  }

  /**
   * Whether it adds up indices from arrays, and is in range whichever of their entries it takes.
   */
  private static boolean holdsForWholeArrays(
      Context context, Scope scope, Expr expression, double least, double most) {
    boolean whole =
        Expr.reachable(List.of(expression), node -> node.op() != Op.READ).stream()
            .allMatch(
                node ->
                    switch (node.op()) {
                      case CONSTANT -> node.value() == Math.rint(node.value());
                      case READ -> context.entries(node.slot()).whole();
                      case VARIABLE, ADD, SUB, NEG, MUL, MIN, MAX -> true;
                      default -> false;
                    });
    Interval limits = whole ? new Intervals(context, scope).of(expression) : Interval.ALL;
    return limits.least() >= least && limits.most() <= most;
  }

  /** Whether, within fixed bounds, it is affine and in range on each side of every boundary. */
  private static boolean holdsInEachCase(Scope scope, Expr expression, double least, double most) {
    Graph graph = expression.graph();
    Box box = Box.origin(scope.ranges.size());
    var coordinates = new HashMap<Expr, Expr>();
    for (int axis = 0; axis < box.rank(); axis++) {
      Range range = scope.ranges.get(axis);
      if (!range.first().isConstant() || !range.last().isConstant()) {
        return false;
      }
      box = box.with(axis, (int) range.first().value(), (int) range.last().value() + 1);
      coordinates.put(range.variable(), graph.index(axis));
    }
    Expr value = applies(scope, graph).select(expression, graph.constant(least));
    if (box.size() < FEWEST_CUT || Expr.reachable(List.of(value)).size() > LONGEST_CUT) {
      return false;
    }
    for (Piece piece :
        IndexSetSplitting.of(
            new Piece(box, Rewriter.replacing(coordinates).apply(value)),
            MOST_CASES,
            steps -> {})) {
      Address index = Address.of(piece.value()).orElse(null);
      if (index == null
          || (double) index.least(piece.box()) < least
          || (double) index.most(piece.box()) > most) {
        return false;
      }
    }
    return true;
  }

  private static Expr applies(Scope scope, Graph graph) {
    Expr all = graph.constant(1);
    for (Expr condition : scope.conditions) {
      all = all.apply(Op.AND, condition);
    }
    return all;
  }

  /** A bound on an affine expression, above for sign 1 and below for -1; NaN for any other. */
  private static double extreme(Expr expression, Scope scope, int sign) {
    Linear form = Linear.of(expression);
    for (int k = scope.ranges.size() - 1; k >= 0 && form.isWholeAffine(); k--) {
      Range range = scope.ranges.get(k);
      double coefficient = form.coefficient(range.variable());
      if (coefficient != 0) {
        Expr end = end(range, scope, coefficient * sign > 0);
        expression = expression.plus(end.minus(range.variable()).times(coefficient));
        form = Linear.of(expression);
      }
    }
    return form.isWholeAffine() && form.atoms().isEmpty() ? form.constant() : Double.NaN;
  }

  /** One end of a range, drawn in by conditions such as {@code i > 1}. */
  private static Expr end(Range range, Scope scope, boolean upper) {
    Expr end = upper ? range.last() : range.first();
    for (Expr condition : scope.conditions) {
      boolean negated = condition.op() == Op.NOT;
      Expr test = negated ? condition.operand(0) : condition;
      if (!end.isConstant() || (test.op() != Op.LESS && test.op() != Op.LESS_EQUAL)) {
        continue;
      }
      Linear excess = Linear.of(test.operand(negated ? 1 : 0).minus(test.operand(negated ? 0 : 1)));
      if (excess.isWholeAffine()
          && excess.atoms().size() == 1
          && excess.coefficient(range.variable()) == (upper ? 1 : -1)) {
        double room = -excess.constant() - ((test.op() == Op.LESS) != negated ? 1 : 0);
        end =
            end.graph()
                .constant(upper ? Math.min(end.value(), room) : Math.max(end.value(), -room));
      }
    }
    return end;
  }

  /** Visits the loops from this depth in. */
  private Optional<Violation> search(int depth) {
    if (depth == ranges.size()) {
      double found = value.getAsDouble();
      return passes(found) ? Optional.empty() : Optional.of(new Violation(found, loopValues()));
    }
    double first = bounds.get(depth)[0].getAsDouble();
    double count = Evaluator.count(first, bounds.get(depth)[1].getAsDouble());
    double[] cell = context.cell(ranges.get(depth).variable());
    context.limits.spend(count, value.size());
    if (depth + 1 == ranges.size() && holdsThroughout(cell, first, count)) {
      return Optional.empty();
    }
    for (int k = 0; k < count; k++) {
      StopCheck.count(1);

      cell[0] = first + k;
      Optional<Violation> violation = search(depth + 1);
      if (violation.isPresent()) {
        return violation;
      }
    }
    return Optional.empty();
  }

  private boolean holdsThroughout(double[] innermost, double first, double count) {
    boolean[] holds = {true};
    Evaluator.Sink check =
        (values, length) -> {
          for (int k = 0; k < length; k++) {
            holds[0] &= passes(values[k]);
          }
        };
    if (affine && count > 2) {
      value.run(innermost, first, 1, check);
      value.run(innermost, first + count - 1, 1, check);
      return holds[0];
    }
    for (double done = 0; done < count && holds[0]; done += FIRST_TERMS) {
      context.limits.foresee(visited < FIRST_TERMS ? 0 : terms - 2 * visited);
      visited += Math.min(FIRST_TERMS, count - done);
      value.run(innermost, first + done, Math.min(FIRST_TERMS, count - done), check);
    }
    return holds[0];
  }

  private boolean passes(double found) {
    return found >= least && found <= most && found == Math.rint(found);
  }

  private String loopValues() {
    var text = new StringJoiner(", ");
    for (Range range : ranges) {
      text.add(range.name() + " = " + (long) context.cell(range.variable())[0]);
    }
    return text.toString();
  }
}
