package dev.conjugo.kernels.internal.ir;

/** Shorthand for writing functions out as expressions. */
final class Arithmetic {
  /**
   * Adding this rounds a number below 2^51 to a whole one. Its last bits are the bias of a double's
   * exponent.
   */
  static final double ROUNDER = 0x1.8p52 + 1023;

  private Arithmetic() {}

  static Expr fma(Expr a, Expr b, Expr c) {
    return a.graph().apply(Op.FMA, a, b, c);
  }

  static Expr fma(Expr a, double b, Expr c) {
    return fma(a, a.constant(b), c);
  }

  static Expr fma(Expr a, Expr b, double c) {
    return fma(a, b, a.constant(c));
  }

  static Expr fma(Expr a, double b, double c) {
    return fma(a, a.constant(b), a.constant(c));
  }

  /** The constant is added last, for accuracy. */
  static Expr polynomial(Expr t, double... coefficients) {
    return fma(estrin(t, coefficients, 1, coefficients.length), t, coefficients[0]);
  }

  /** By halves (Estrin 1960): few of the operations wait for each other. */
  private static Expr estrin(Expr t, double[] coefficients, int from, int to) {
    if (to - from == 1) {
      return t.constant(coefficients[from]);
    }
    int lower = Integer.highestOneBit(to - from - 1);
    Expr power = t.apply(Op.POW, t.constant(lower));
    return fma(
        estrin(t, coefficients, from + lower, to),
        power,
        estrin(t, coefficients, from, from + lower));
  }

  /** The whole number nearest to a times a factor, where that is below 2^51. */
  static Expr nearestWhole(Expr a, double factor) {
    return fma(a, factor, ROUNDER).plus(-ROUNDER);
  }

  /** A whole number within 1/2 of a, of any size. */
  static Expr nearestWhole(Expr a) {
    return a.plus(0.5).apply(Op.FLOOR);
  }

  /** The exponent field, less its bias. A sign adds 2048. */
  static Expr exponent(Expr a) {
    return a.apply(Op.EXPONENT).plus(-ROUNDER);
  }

  static Expr below(Expr a, double limit) {
    return a.apply(Op.LESS, a.constant(limit));
  }

  static Expr choose(Expr condition, double then, double otherwise) {
    return condition.select(condition.constant(then), condition.constant(otherwise));
  }

  static Expr abs(Expr a) {
    return a.apply(Op.ABS);
  }

  static Expr withSignOf(Expr a, Expr size) {
    return below(a, 0).select(size.negate(), size);
  }
}
