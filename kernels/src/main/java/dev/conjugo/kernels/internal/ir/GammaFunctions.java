package dev.conjugo.kernels.internal.ir;

import static dev.conjugo.kernels.internal.ir.Arithmetic.below;
import static dev.conjugo.kernels.internal.ir.Arithmetic.nearestWhole;
import static dev.conjugo.kernels.internal.ir.Arithmetic.polynomial;
import static dev.conjugo.kernels.internal.ir.Logarithms.log;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** log |gamma| and its two derivatives, in the manner of {@link SpecialFunctions}. */
final class GammaFunctions {
  /** From here on, the asymptotic series with these Bernoulli numbers are exact to rounding. */
  private static final int LARGE = 10;

  private static final double[] BERNOULLI = {
    1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6, -3617.0 / 510
  };

  private GammaFunctions() {}

  static Expr logGamma(Expr a) {
    Expr t = a.apply(Op.ABS);
    Expr positive = logGammaOfPositive(t);
    // Two logarithms, since the product of two tiny factors would underflow.
    Expr sine = angle(a).sin().apply(Op.ABS).times(1 / Math.PI);
    Expr reflected = log(sine).plus(log(t)).plus(positive).negate();
    return below(a, 0).select(reflected, positive);
  }

  /**
   * Up to a point, the recurrence leads to the polynomial around 2. Then Stirling's series holds.
   */
  private static Expr logGammaOfPositive(Expr t) {
    Expr s = t.minus(nearestWhole(t));
    Expr product = t.constant(1);
    for (int j = 2; j < LARGE; j++) {
      product = below(t, j + 0.5).select(product, product.times(s.plus(j)));
    }
    Expr log = log(t);
    Expr downward = Logarithms.log1p(s).plus(below(t, 0.5).select(log, t.constant(0))).negate();
    Expr moderate =
        s.times(polynomial(s, Coefficients.LGAMMA))
            .plus(below(t, 1.5).select(downward, log(product)));
    Expr stirling =
        series(t, k -> 1.0 / (k * (k - 1)))
            .over(t)
            .plus((StrictMath.log(2 * Math.PI) - 1) / 2)
            .plus(t.plus(-0.5).times(log.plus(-1)));
    return below(t, LARGE).select(moderate, stirling);
  }

  static Expr digamma(Expr a) {
    Expr t = reflectedIfNegative(a);
    Expr far = t.plus(LARGE);
    Expr inverse = a.constant(1).over(far);
    Expr sum = series(far, k -> 1.0 / k).times(inverse).plus(0.5).times(inverse);
    for (int j = LARGE - 1; j >= 0; j--) {
      sum = sum.plus(a.constant(1).over(t.plus(j)));
    }
    Expr positive = log(far).minus(sum);
    return below(a, 0).select(positive.minus(a.constant(Math.PI).over(angle(a).tan())), positive);
  }

  static Expr trigamma(Expr a) {
    Expr t = reflectedIfNegative(a);
    Expr far = t.plus(LARGE);
    Expr inverse = a.constant(1).over(far);
    Expr sum = series(far, k -> 1).times(inverse).plus(0.5).times(inverse).plus(1).times(inverse);
    for (int j = LARGE - 1; j >= 0; j--) {
      sum = sum.plus(a.constant(1).over(t.plus(j)).squared());
    }
    return below(a, 0).select(a.constant(Math.PI).over(angle(a).sin()).squared().minus(sum), sum);
  }

  /** The sum over k = 2, 4, ... of the weight times the Bernoulli number over t^(k - 2). */
  private static Expr series(Expr t, IntToDoubleFunction weight) {
    double[] coefficients = new double[BERNOULLI.length];
    Arrays.setAll(coefficients, j -> BERNOULLI[j] * weight.applyAsDouble(2 * j + 2));
    return polynomial(t.constant(1).over(t).squared(), coefficients);
  }

  private static Expr reflectedIfNegative(Expr a) {
    return below(a, 0).select(a.negate().plus(1), a);
  }

  /** pi a, less a whole multiple of pi. */
  private static Trigonometry angle(Expr a) {
    return new Trigonometry(a.minus(nearestWhole(a)).times(Math.PI));
  }
}
