package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Where a denominator passes through 0, f may be infinite, and finite again beyond. Values at the
 * two ends of a step do not show that, but the denominators' signs do.
 */
final class Poles {
  private final Context context;
  private final Intervals intervals;
  private final Expr zero;
  private final Map<Expr, Expr> counts = new HashMap<>();
  private final Map<Expr, Integer> weights = new HashMap<>();

  private Poles(Expr f, Context context) {
    this.context = context;
    intervals = new Intervals(context, f);
    zero = f.graph().constant(0);
  }

  /** A count of the negative denominators, weighted so that two crossings do not cancel. */
  static Expr sides(Expr f, Context context) {
    var poles = new Poles(f, context);
    for (Expr node : Expr.reachable(List.of(f), context::readsX)) {
      if (context.readsX(node)) {
        poles.counts.put(node, poles.find(node));
      }
    }
    return poles.count(f);
  }

  /** Only the poles that make this node infinite. The user's own tests of x guard theirs. */
  private Expr find(Expr node) {
    Expr a = node.operand(0);
    Expr b = node.operand(node.operands().size() - 1);
    return switch (node.op()) {
      case NEG, ABS, SQRT, LOG1P, SOFTPLUS, COSH -> count(a);
      case ADD, SUB, MUL, MAX, HYPOT -> both(count(a), count(b));
      case DIV -> both(count(a), negatives(factors(b)));
      case POW -> b.isConstant() && b.value() < 0 ? negatives(factors(a)) : count(a);
      case LOG ->
          holds(a, limits -> limits.least() >= 0)
              ? both(count(a), negatives(factors(a)))
              : count(a);
      case SELECT -> context.readsX(a) ? zero : a.select(count(node.operand(1)), count(b));
      case SUM -> total(node, count(b));
      default -> zero;
    };
  }

  private Expr total(Expr sum, Expr each) {
    Expr weight = sum.graph().variable(sum.slot()).plus(sum.slot() + 0.5);
    return each.is(0)
        ? zero
        : sum.graph().sum(sum.slot(), sum.operand(0), sum.operand(1), each.times(weight));
  }

  /** Those factors that can change their sign. */
  private Set<Expr> factors(Expr product) {
    var factors = new LinkedHashSet<>(Expr.reachable(List.of(product), this::vanishesWithOperands));
    factors.removeIf(
        node ->
            !context.readsX(node)
                || vanishesWithOperands(node)
                || !holds(node, Interval::hasBothSigns));
    return factors;
  }

  private boolean holds(Expr node, Predicate<Interval> test) {
    boolean holds = test.test(intervals.of(node));
    context.assume(node, () -> test.test(intervals.anew().of(node)) == holds);
    return holds;
  }

  private boolean vanishesWithOperands(Expr node) {
    Op op = node.op();
    return op == Op.MUL
        || op == Op.NEG
        || op == Op.ABS
        || op == Op.SQRT
        || ((op == Op.POW || op == Op.DIV) && !context.readsX(node.operand(1)));
  }

  private Expr negatives(Set<Expr> factors) {
    Expr count = zero;
    for (Expr factor : factors) {
      int weight = weights.computeIfAbsent(factor, unused -> weights.size() + 1);
      count = count.plus(factor.apply(Op.LESS, zero).select(zero.plus(weight), zero));
    }
    return count;
  }

  private static Expr both(Expr a, Expr b) {
    return a.equals(b) ? a : a.plus(b);
  }

  private Expr count(Expr node) {
    return counts.getOrDefault(node, zero);
  }
}
