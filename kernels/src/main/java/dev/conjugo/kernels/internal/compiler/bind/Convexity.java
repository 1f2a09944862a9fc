package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Proves a formula convex by the rules of composition (Grant, Boyd and Ye 2006). */
final class Convexity {
  private static final int UNKNOWN = 0;
  private static final int CONVEX = 1;
  private static final int CONCAVE = 2;
  private static final int AFFINE = CONVEX | CONCAVE;

  /** It is a sum of squares of affine functions, so that its root is a norm. */
  private static final int SQUARES = 4;

  private final Context context;
  private final Intervals intervals;
  private final Map<Expr, Integer> shapes = new HashMap<>();

  Convexity(Expr f, Context context) {
    this.context = context;
    intervals = new Intervals(context, f);
    f.nodes(context::readsX).stream().filter(context::readsX).forEach(e -> shapes.put(e, find(e)));
  }

  boolean isProven(Expr node) {
    return is(node, CONVEX);
  }

  private int find(Expr node) {
    Expr a = node.operand(0);
    Expr b = node.lastOperand();
    return switch (node.op()) {
      case READ -> AFFINE;
      case SUM -> shape(b);
      case NEG -> negated(shape(a));
      case ADD -> a.op() == Op.FROZEN_MAX ? logSumExp(a, b) : both(a, b);
      case SUB -> shape(a) & negated(shape(b));
      case SELECT -> context.readsX(a) ? UNKNOWN : both(node.operand(1), b);
      case MUL -> product(a, b);
      case DIV -> scaled(a, b);
      case EXP, EXPM1, SOFTPLUS -> shape(a) & CONVEX;
      case LOG_SUM_EXP -> shape(b) & CONVEX;
      case LOG, LOG1P, LOGNORMCDF -> shape(a) & CONCAVE;
      case ABS, COSH -> square(a) & CONVEX;
      case HYPOT -> square(a) & square(b) & CONVEX;
      case SQRT -> is(a, SQUARES) ? CONVEX : shape(a) & CONCAVE;
      case POW -> b.isConstant() ? power(a, b.value()) : UNKNOWN;
      case MAX -> shape(a) & shape(b) & CONVEX;
      case MIN -> shape(a) & shape(b) & CONCAVE;
      default -> UNKNOWN;
    };
  }

  private int product(Expr a, Expr b) {
    if (context.isOperator(a) || context.isOperator(b)) {
      return is(a, AFFINE) && is(b, AFFINE) ? AFFINE : UNKNOWN;
    }
    return a.equals(b) ? square(a) : context.readsX(a) ? scaled(a, b) : scaled(b, a);
  }

  /** Of a sum or a choice, in which what is not negative and does not read x counts as a square. */
  private int both(Expr a, Expr b) {
    Expr constant = context.readsX(a) ? b : a;
    int other = shape(constant.equals(a) ? b : a);
    boolean square =
        (other & SQUARES) != 0 && !context.readsX(constant) && intervals.of(constant).least() >= 0;
    return square ? other : shape(a) & shape(b);
  }

  /** Only {@link Reductions} adds to a frozen value: the shift that each term is taken from. */
  private int logSumExp(Expr shift, Expr rest) {
    Predicate<Expr> isTerm = node -> node.op() == Op.SUB && node.operand(1).equals(shift);
    List<Expr> terms = rest.nodes(node -> !isTerm.test(node) && !node.op().isCondition());
    terms.removeIf(isTerm.negate());
    boolean convex = terms.stream().allMatch(term -> is(term.operand(0), CONVEX));
    return convex && !terms.isEmpty() ? CONVEX : UNKNOWN;
  }

  private int square(Expr base) {
    boolean convex =
        (is(base, CONVEX) && intervals.of(base).least() >= 0)
            || (is(base, CONCAVE) && intervals.of(base).most() <= 0);
    return is(base, AFFINE) ? CONVEX | SQUARES : convex ? CONVEX : UNKNOWN;
  }

  private int power(Expr base, double exponent) {
    boolean convex = exponent >= 1 && is(base, CONVEX) && intervals.of(base).least() >= 0;
    return (is(base, SQUARES) ? exponent >= 0.5 : convex) ? CONVEX : UNKNOWN;
  }

  private int scaled(Expr value, Expr factor) {
    if (context.readsX(factor)) {
      return UNKNOWN;
    }
    if (shape(value) == AFFINE || shape(value) == UNKNOWN || intervals.of(factor).least() >= 0) {
      return shape(value);
    }
    return intervals.of(factor).most() <= 0 ? negated(shape(value)) : UNKNOWN;
  }

  private static int negated(int shape) {
    return ((shape & CONVEX) == 0 ? 0 : CONCAVE) | ((shape & CONCAVE) == 0 ? 0 : CONVEX);
  }

  private boolean is(Expr node, int shape) {
    return (shape(node) & shape) == shape;
  }

  private int shape(Expr node) {
    return shapes.getOrDefault(node, AFFINE);
  }
}
