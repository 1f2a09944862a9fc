package dev.conjugo.kernels.internal.ir;

import static dev.conjugo.kernels.internal.ir.Arithmetic.abs;
import static dev.conjugo.kernels.internal.ir.Arithmetic.below;
import static dev.conjugo.kernels.internal.ir.Arithmetic.choose;
import static dev.conjugo.kernels.internal.ir.Arithmetic.fma;
import static dev.conjugo.kernels.internal.ir.Arithmetic.polynomial;
import static dev.conjugo.kernels.internal.ir.Arithmetic.withSignOf;
import static dev.conjugo.kernels.internal.ir.Coefficients.HALF_PI;

/** Each of these angles is a multiple of pi/4, plus one that is small enough for a polynomial. */
final class InverseTrigonometry {
  /** Between this slope and its inverse, y - x is exact. */
  private static final double SHALLOW = 0.555;

  private InverseTrigonometry() {}

  static Expr atan(Expr a) {
    Expr t = abs(a);
    Expr one = a.constant(1);
    Expr isShallow = below(t, SHALLOW);
    Expr isSteep = below(t.negate(), -1 / SHALLOW);
    Expr u =
        isShallow
            .select(t, isSteep.select(one.negate(), t.plus(-1)))
            .over(isShallow.select(one, isSteep.select(t, t.plus(1))));
    return withSignOf(a, arctangent(isShallow.select(a.constant(0), choose(isSteep, 1, 0.5)), u));
  }

  static Expr atan2(Expr ordinate, Expr abscissa) {
    Expr y = abs(ordinate);
    Expr x = abs(abscissa);
    Expr zero = x.constant(0);
    Expr isShallow = y.apply(Op.LESS, x.times(SHALLOW)).apply(Op.OR, y.apply(Op.EQUAL, zero));
    Expr isSteep = x.apply(Op.LESS, y.times(SHALLOW));
    // Keeps x + y finite.
    Expr scale = choose(below(x, 1), 1, 0.5);
    Expr top = isShallow.select(y, isSteep.select(x.negate(), y.minus(x).times(scale)));
    Expr bottom = isShallow.select(x, isSteep.select(y, fma(y, scale, x.times(scale))));
    Expr u = y.apply(Op.EQUAL, x).select(zero, top.over(bottom));
    Expr quarters = isShallow.select(zero, choose(isSteep, 1, 0.5));
    Expr isLeft = below(abscissa, 0);
    return withSignOf(
        ordinate,
        arctangent(
            isLeft.select(quarters.negate().plus(2), quarters), isLeft.select(u.negate(), u)));
  }

  static Expr asin(Expr a) {
    Expr isSmall = below(abs(a), 0.5);
    return withSignOf(a, arcsine(a, choose(isSmall, 0, 1), choose(isSmall, 1, -2)));
  }

  static Expr acos(Expr a) {
    Expr isSmall = below(abs(a), 0.5);
    Expr quarters = isSmall.select(a.constant(1), choose(below(a, 0), 2, 0));
    return arcsine(a, quarters, withSignOf(a, choose(isSmall, -1, 2)));
  }

  private static Expr arctangent(Expr quarters, Expr u) {
    return angle(quarters, u, u.squared(), Coefficients.ATAN);
  }

  /**
   * So many quarter turns, plus a multiple of asin |a| or, from 1/2 on, of half the angle that this
   * lacks to a quarter turn.
   */
  private static Expr arcsine(Expr a, Expr quarters, Expr multiple) {
    Expr isSmall = below(abs(a), 0.5);
    Expr z = isSmall.select(a.squared(), fma(abs(a), -0.5, 0.5));
    return angle(
        quarters, multiple.times(isSmall.select(abs(a), z.apply(Op.SQRT))), z, Coefficients.ASIN);
  }

  /** So many quarter turns, plus t + t z p(z). */
  private static Expr angle(Expr quarters, Expr t, Expr z, double[] p) {
    return fma(quarters, HALF_PI[0], t)
        .plus(fma(t.times(z), polynomial(z, p), quarters.times(HALF_PI[1])));
  }
}
