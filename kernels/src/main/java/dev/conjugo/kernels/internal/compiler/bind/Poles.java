package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.HashMap;
import java.util.Map;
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

  Poles(Expr f, Context context) {
    this.context = context;
    intervals = new Intervals(context, f);
    zero = f.constant(0);
    f.nodes(context::readsX).stream().filter(context::readsX).forEach(e -> counts.put(e, find(e)));
  }

  /** Only the poles that make this node infinite. The user's own tests of x guard theirs. */
  private Expr find(Expr node) {
    Expr a = node.operand(0);
    Expr b = node.lastOperand();
    return switch (node.op()) {
      case NEG, ABS, SQRT, LOG1P, SOFTPLUS, COSH -> count(a);
      case ADD, SUB, MUL, MAX, HYPOT -> both(count(a), count(b));
      case DIV -> both(count(a), negatives(b));
      case POW -> b.isConstant() && b.value() < 0 ? negatives(a) : count(a);
      case LOG -> holds(a, of -> of.least() >= 0) ? both(count(a), negatives(a)) : count(a);
      case SELECT -> context.readsX(a) ? zero : a.select(count(node.operand(1)), count(b));
      case SUM -> total(node, count(b));
      default -> zero;
    };
  }

  private Expr total(Expr sum, Expr each) {
    Expr weight = sum.variable().plus(sum.slot() + 0.5);
    return each.is(0) ? zero : sum.withTerm(each.times(weight));
  }

  private boolean holds(Expr node, Predicate<Interval> test) {
    boolean holds = test.test(intervals.of(node));
    context.assume(node, () -> test.test(intervals.anew().of(node)) == holds);
    return holds;
  }

  private boolean vanishesWithOperands(Expr node) {
    return node.is(Op.MUL, Op.NEG, Op.ABS, Op.SQRT)
        || (node.is(Op.POW, Op.DIV) && !context.readsX(node.operand(1)));
  }

  /** Counts those of its factors that can change their sign. */
  private Expr negatives(Expr product) {
    Expr count = zero;
    for (Expr factor : product.nodes(this::vanishesWithOperands)) {
      if (context.readsX(factor)
          && !vanishesWithOperands(factor)
          && holds(factor, of -> of.least() < 0 && of.most() > 0)) {
        int weight = weights.computeIfAbsent(factor, unused -> weights.size() + 1);
        count = count.plus(zero.plus(weight).where(factor.apply(Op.LESS, zero)));
      }
    }
    return count;
  }

  private static Expr both(Expr a, Expr b) {
    return a.equals(b) ? a : a.plus(b);
  }

  /** A count of the negative denominators, weighted so that two crossings do not cancel. */
  Expr count(Expr node) {
    return counts.getOrDefault(node, zero);
  }
}
