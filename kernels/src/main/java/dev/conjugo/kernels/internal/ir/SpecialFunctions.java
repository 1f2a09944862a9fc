package dev.conjugo.kernels.internal.ir;

import static dev.conjugo.kernels.internal.ir.Arithmetic.abs;
import static dev.conjugo.kernels.internal.ir.Arithmetic.below;
import static dev.conjugo.kernels.internal.ir.Arithmetic.choose;
import static dev.conjugo.kernels.internal.ir.Arithmetic.fma;
import static dev.conjugo.kernels.internal.ir.Arithmetic.polynomial;
import static dev.conjugo.kernels.internal.ir.Arithmetic.withSignOf;
import static dev.conjugo.kernels.internal.ir.Exponentials.exp;
import static dev.conjugo.kernels.internal.ir.Logarithms.log;
import static dev.conjugo.kernels.internal.ir.Logarithms.log1p;

/**
 * hypot, and the functions of the logistic and the normal distribution. Each works out all its
 * ranges and then selects, so that it runs as vector code.
 */
final class SpecialFunctions {
  static final double SQRT_HALF = Math.sqrt(0.5);

  private SpecialFunctions() {}

  /** Scaled so that the squares neither overflow nor underflow. */
  static Expr hypot(Expr a, Expr b) {
    Expr size = abs(a).plus(abs(b));
    Expr scale =
        below(size, 0x1p-450)
            .select(a.constant(0x1p600), choose(below(size, 0x1p450), 1, 0x1p-600));
    return fma(a.times(scale), a.times(scale), b.times(scale).squared()).apply(Op.SQRT).over(scale);
  }

  static Expr softplus(Expr a) {
    return below(a, 0).select(a.constant(0), a).plus(log1p(decay(a)));
  }

  static Expr sigmoid(Expr a) {
    return below(a, 0).select(decay(a), a.constant(1)).over(decay(a).plus(1));
  }

  static Expr erf(Expr a) {
    Expr far = withSignOf(a, erfcOfSize(a).negate().plus(1));
    return below(abs(a), 1).select(a.times(polynomial(a.squared(), Coefficients.ERF)), far);
  }

  static Expr erfc(Expr a) {
    return below(a, 0).select(erfcOfSize(a).negate().plus(2), erfcOfSize(a));
  }

  static Expr normalCdf(Expr z) {
    return below(z, 0).select(tail(z), tail(z).negate().plus(1));
  }

  static Expr logNormalCdf(Expr z) {
    Expr left = log(scaledTail(z)).minus(z.times(0.5).times(z));
    return below(z, 0).select(left, log1p(tail(z).negate()));
  }

  /** The normal density over the distribution function. */
  static Expr inverseMills(Expr z) {
    Expr peak = z.constant(1 / Math.sqrt(2 * Math.PI));
    Expr right = gaussian(abs(z), 0.5, peak).over(tail(z).negate().plus(1));
    return below(z, 0).select(peak.over(scaledTail(z)), right);
  }

  private static Expr decay(Expr a) {
    return exp(abs(a).negate());
  }

  private static Expr erfcOfSize(Expr a) {
    return gaussian(abs(a), 1, scaledErfc(abs(a)));
  }

  /** The normal distribution's mass beyond |z|. */
  private static Expr tail(Expr z) {
    return gaussian(abs(z), 0.5, scaledTail(z));
  }

  private static Expr scaledTail(Expr z) {
    return scaledErfc(abs(z).times(SQRT_HALF)).times(0.5);
  }

  /** exp(t^2) erfc(t), for t from 0 up. */
  private static Expr scaledErfc(Expr t) {
    Expr q = below(t, 1e100).select(t.plus(-4).over(t.plus(4)), t.constant(1));
    return polynomial(q, Coefficients.SCALED_ERFC).plus(1).times(0.5).over(t.plus(0.5));
  }

  /**
   * The factor times exp(-rate t^2). The square's rounding would be magnified, so it is made good
   * to first order.
   */
  private static Expr gaussian(Expr t, double rate, Expr factor) {
    Wide capped = Wide.of(t.apply(Op.CLAMP, t.constant(40)));
    Wide square = capped.times(capped);
    return exp(square.high().times(-rate)).times(fma(factor, square.low().times(-rate), factor));
  }
}
