package dev.conjugo.kernels.internal.ir;

import static dev.conjugo.kernels.internal.ir.Arithmetic.ROUNDER;
import static dev.conjugo.kernels.internal.ir.Arithmetic.abs;
import static dev.conjugo.kernels.internal.ir.Arithmetic.below;
import static dev.conjugo.kernels.internal.ir.Arithmetic.choose;
import static dev.conjugo.kernels.internal.ir.Arithmetic.exponent;
import static dev.conjugo.kernels.internal.ir.Arithmetic.fma;
import static dev.conjugo.kernels.internal.ir.Arithmetic.polynomial;
import static dev.conjugo.kernels.internal.ir.Arithmetic.withSignOf;
import static dev.conjugo.kernels.internal.ir.Coefficients.LN_2;
import static dev.conjugo.kernels.internal.ir.Coefficients.LOG2_E;

/** exp and the functions built on it, from exp(a) = 2^k exp(r) with r = a - k log(2). */
final class Exponentials {
  /** Beyond this, exp and half of it are 0 or infinite. */
  private static final double LIMIT = 746;

  /** From here on, exp(-t) is lost in the rounding of exp(t). */
  private static final double ONE_SIDED = 19;

  /** r is head + tail, of which the head is exact. */
  private final Expr head;

  private final Expr tail;
  private final Expr r;

  /** Two factors of 2^k, which itself may be no normal number. */
  private final Expr firstFactor;

  private final Expr secondFactor;

  private Exponentials(Wide a) {
    Expr clamped = a.high().apply(Op.CLAMP, a.high().constant(LIMIT));
    Expr k = Arithmetic.nearestWhole(clamped, LOG2_E[0]);
    head = fma(k, -LN_2[0], clamped);
    tail = fma(k, -LN_2[1], a.low());
    r = a.low().is(0) ? fma(k, -LN_2[1], head) : head.plus(tail);
    // The halves of an odd k round apart.
    firstFactor = fma(k, 0.4999, ROUNDER).apply(Op.POWER_OF_TWO);
    secondFactor = fma(k, 0.5001, ROUNDER).apply(Op.POWER_OF_TWO);
  }

  static Expr exp(Expr a) {
    var parts = new Exponentials(Wide.of(a));
    return fma(parts.beyondLinear(parts.r), parts.firstFactor, parts.firstFactor)
        .times(parts.secondFactor);
  }

  static Expr expm1(Expr a) {
    return below(a, 2 * ONE_SIDED).select(new Exponentials(Wide.of(a)).growth().high(), exp(a));
  }

  static Expr sinh(Expr a) {
    var parts = new Exponentials(Wide.of(abs(a)));
    Wide growth = parts.growth();
    Expr near = growth.plus(growth.over(growth.plus(1))).rounded().times(0.5);
    return withSignOf(a, below(abs(a), ONE_SIDED).select(near, parts.halfExp()));
  }

  static Expr cosh(Expr a) {
    var parts = new Exponentials(Wide.of(abs(a)));
    Wide growth = parts.growth();
    Expr near = growth.times(growth.over(growth.plus(1))).plus(2).rounded().times(0.5);
    return below(abs(a), ONE_SIDED).select(near, parts.halfExp());
  }

  static Expr tanh(Expr a) {
    Expr twice = abs(a).apply(Op.CLAMP, a.constant(ONE_SIDED + 1)).times(2);
    Wide growth = new Exponentials(Wide.of(twice)).growth();
    return withSignOf(a, growth.over(growth.plus(2)).rounded());
  }

  /** With the special cases of {@link Math#pow}. A power that is a double comes out exactly. */
  static Expr pow(Expr a, Expr b) {
    Expr zero = a.constant(0);
    Expr one = a.constant(1);
    var log = new Logarithms(abs(a));
    Wide product = log.wide().times(Wide.of(b));
    Expr high = log.isFinite.select(product.high(), log.atEdge().times(b));
    var parts =
        new Exponentials(new Wide(high, below(abs(high), LIMIT).select(product.low(), zero)));
    Expr ofNegative =
        isWhole(b)
            .select(choose(isWhole(b.times(0.5)), 1, -1), choose(log.isFinite, Double.NaN, 1));
    Expr sign = below(exponent(a), 1025).select(one, ofNegative);
    return b.apply(Op.EQUAL, zero).select(one, sign.times(parts.scaled(parts.closeExpOfR())));
  }

  private static Expr isWhole(Expr a) {
    return a.apply(Op.FLOOR).apply(Op.EQUAL, a);
  }

  /** exp(r) - 1 - r, plus the addend. */
  private Expr beyondLinear(Expr addend) {
    return fma(r.squared(), polynomial(r, Coefficients.EXP), addend);
  }

  private Expr closeExpOfR() {
    return Wide.sum(r.constant(1), head).plusLow(beyondLinear(tail)).rounded();
  }

  /** exp(a) - 1, for a up to 40. */
  private Wide growth() {
    Expr power = firstFactor.times(secondFactor);
    Wide linear = Wide.sum(power.plus(-1), power.times(head));
    return Wide.sum(linear.high(), fma(power, beyondLinear(tail), linear.low()));
  }

  /** It is finite for a little longer than exp. */
  private Expr halfExp() {
    return scaled(closeExpOfR().times(0.5));
  }

  private Expr scaled(Expr value) {
    return value.times(firstFactor).times(secondFactor);
  }
}
