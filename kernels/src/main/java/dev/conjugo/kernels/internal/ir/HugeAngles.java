package dev.conjugo.kernels.internal.ir;

import static dev.conjugo.kernels.internal.ir.Arithmetic.abs;
import static dev.conjugo.kernels.internal.ir.Arithmetic.below;
import static dev.conjugo.kernels.internal.ir.Arithmetic.fma;
import static dev.conjugo.kernels.internal.ir.Arithmetic.nearestWhole;
import static dev.conjugo.kernels.internal.ir.Coefficients.TWO_OVER_PI;

/**
 * Reduces an angle of any size modulo pi/2, after Payne and Hanek (1983). Its products with the
 * leading digits of 2/pi are whole turns, so a few digits from there on suffice. It costs ten
 * sines, and so engines branch to it: see {@link Op#HUGE_REMAINDER}.
 */
public final class HugeAngles {
  /** From this size on. */
  public static final double LIMIT = 0x1p40;

  private static final int BITS = 53;
  private static final int DIGITS = 5;

  /** The power of two that keeps the last digits from underflow. */
  private static final int SHIFT = 256;

  /** The quarter turns to 132 bits, in three sums of which the first two are exact. */
  private final Expr[] sums;

  private HugeAngles(Expr a) {
    Expr zero = a.constant(0);
    sums = new Expr[] {zero, zero, zero};
    Expr shifted = a.times(Math.scalb(1.0, -SHIFT));
    for (int place = 0; place < DIGITS; place++) {
      Expr digit = digit(a, place);
      Expr product = shifted.times(digit);
      add(product);
      add(fma(shifted, digit, product.negate()));
    }
  }

  /** What HUGE_REMAINDER or HUGE_QUADRANT gives for a huge angle. */
  public static Expr of(Op op, Expr a) {
    Expr[] sums = new HugeAngles(a).sums;
    Expr k = nearestWhole(sums[0], 1);
    if (op == Op.HUGE_QUADRANT) {
      return modulo4(k);
    }
    Wide fraction = Wide.sum(sums[0].minus(k), sums[1]).plusLow(sums[2]);
    return fraction.times(Wide.of(a, Coefficients.HALF_PI)).rounded();
  }

  /** The digit of 2/pi at this place after the last that gives only whole turns. */
  private static Expr digit(Expr a, int place) {
    Expr digit = a.constant(Math.scalb(TWO_OVER_PI[place], SHIFT - BITS * (place + 1)));
    for (int skipped = 1; BITS * (skipped + 1) + 1 <= Double.MAX_EXPONENT; skipped++) {
      double next = Math.scalb(TWO_OVER_PI[skipped + place], SHIFT - BITS * (skipped + place + 1));
      digit =
          below(abs(a), Math.scalb(1.0, BITS * (skipped + 1) + 1)).select(digit, a.constant(next));
    }
    return digit;
  }

  private void add(Expr quarters) {
    Expr rest = modulo4(quarters);
    for (int k = 0; k < 2; k++) {
      double rounder = Math.scalb(1.5, 52 - 44 * (k + 1));
      Expr part = rest.plus(rounder).plus(-rounder);
      sums[k] = sums[k].plus(part);
      rest = rest.minus(part);
    }
    sums[2] = sums[2].plus(rest);
  }

  private static Expr modulo4(Expr a) {
    return fma(nearestWhole(a.times(0.25)), -4, a);
  }
}
