package dev.conjugo.kernels.internal.ir;

import static dev.conjugo.kernels.internal.ir.Arithmetic.ROUNDER;
import static dev.conjugo.kernels.internal.ir.Arithmetic.abs;
import static dev.conjugo.kernels.internal.ir.Arithmetic.below;
import static dev.conjugo.kernels.internal.ir.Arithmetic.choose;
import static dev.conjugo.kernels.internal.ir.Arithmetic.exponent;
import static dev.conjugo.kernels.internal.ir.Arithmetic.fma;
import static dev.conjugo.kernels.internal.ir.Arithmetic.polynomial;
import static dev.conjugo.kernels.internal.ir.Coefficients.LN_2;

/**
 * Logarithms of a = 2^k (1 + f), with 1 + f within a factor sqrt(2) of 1. Then log(1 + f) = 2
 * atanh(s) for s = f/(2 + f).
 */
final class Logarithms {
  /** Whether the logarithm is a finite number. Only then do k and f mean anything. */
  final Expr isFinite;

  private final Expr a;
  private final Expr k;
  private final Expr f;

  Logarithms(Expr a) {
    this.a = a;
    // Neither a subnormal number nor the inverse of a huge one has an exponent to go by.
    Expr isTiny = below(a, 0x1p-1000);
    Expr normal = a.times(choose(isTiny, 0x1p64, 0x1p-2));
    Expr own = exponent(normal.times(Math.sqrt(2)));
    k = own.plus(choose(isTiny, -64, 2));
    f = fma(normal, a.constant(ROUNDER).minus(own).apply(Op.POWER_OF_TWO), -1);
    isFinite = below(abs(own), 1023);
  }

  static Expr log(Expr a) {
    return new Logarithms(a).plus(a.constant(0));
  }

  /** What the rounding of 1 + a has lost comes back to first order. */
  static Expr log1p(Expr a) {
    Expr sum = a.plus(1);
    return new Logarithms(sum).plus(a.minus(sum.plus(-1)).over(sum));
  }

  /** The logarithm times a number in two parts. It is exact at the powers of its base. */
  static Expr scaled(Expr a, double[] factor) {
    var log = new Logarithms(a);
    return log.isFinite.select(log.wide().times(Wide.of(a, factor)).rounded(), log.atEdge());
  }

  static Expr excess(Expr a, Expr estimate) {
    Wide log = new Logarithms(a).wide();
    return log.high().minus(estimate).plus(log.low());
  }

  /** Since 2 s = f - s f, the rounding of s touches only a correction to f. */
  private Expr plus(Expr tiny) {
    Expr s = f.over(f.plus(2));
    Expr correction = fma(s.squared(), polynomial(s.squared(), Coefficients.LOG), f.negate());
    return isFinite.select(
        fma(k, LN_2[0], f).plus(fma(s, correction, fma(k, LN_2[1], tiny))), atEdge());
  }

  /** To 64 bits, as a power needs it. */
  Wide wide() {
    Wide s = Wide.of(f).over(Wide.sum(a.constant(2), f));
    Wide square = s.times(s);
    Expr z = square.rounded();
    Wide series =
        Wide.of(a, Coefficients.TWO_THIRDS)
            .plus(Wide.of(z.times(polynomial(z, Coefficients.WIDE_LOG))));
    return Wide.of(a, LN_2).times(Wide.of(k)).plus(s.doubled().plus(s.times(square).times(series)));
  }

  /** The logarithm where it is not finite. */
  Expr atEdge() {
    return a.plus(-1).times(choose(below(a, 0), Double.NaN, Double.POSITIVE_INFINITY));
  }
}
