package dev.conjugo.kernels.internal.ir;

import static dev.conjugo.kernels.internal.ir.SpecialFunctions.below;
import static dev.conjugo.kernels.internal.ir.SpecialFunctions.constant;
import static dev.conjugo.kernels.internal.ir.SpecialFunctions.nearestWhole;
import static dev.conjugo.kernels.internal.ir.SpecialFunctions.polynomial;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** log |gamma| and its two derivatives, in the manner of {@link SpecialFunctions}. */
final class GammaFunctions {
  /** From here on, the asymptotic series with these Bernoulli numbers are exact to rounding. */
  private static final int LARGE = 10;

  private static final double[] BERNOULLI = {
    1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66, -691.0 / 2730, 7.0 / 6, -3617.0 / 510
  };

  /** lgamma(2 + s)/s, for |s| up to 1/2. */
  private static final double[] NEAR_TWO = {
    0.42278433509846713,
    0.32246703342411326,
    -0.0673523010531981,
    0.02058080842778038,
    -0.0073855510286719986,
    0.002890510331034267,
    -0.0011927539118428156,
    0.0005096695154115458,
    -0.00022315475400520507,
    9.945767355819498e-05,
    -4.49263133791557e-05,
    2.0505590755833454e-05,
    -9.438715099211532e-06,
    4.38470440459836e-06,
    -2.0439048107029907e-06,
    9.200527894968101e-07,
    -4.3252393445604814e-07,
    2.78740805211359e-07,
    -1.3219945666117874e-07
  };

  private GammaFunctions() {}

  static Expr logGamma(Expr a) {
    Expr t = a.apply(Op.ABS);
    Expr positive = logGammaOfPositive(t);
    // Two logarithms, since the product of two tiny factors would underflow.
    Expr sine = angle(a).apply(Op.SIN).apply(Op.ABS).times(1 / Math.PI);
    Expr reflected = sine.apply(Op.LOG).plus(t.apply(Op.LOG)).plus(positive).negate();
    return below(a, 0).select(reflected, positive);
  }

  /**
   * Up to a point, the recurrence leads to the polynomial around 2. Then Stirling's series holds.
   */
  private static Expr logGammaOfPositive(Expr t) {
    Expr s = t.minus(nearestWhole(t));
    Expr product = constant(t, 1);
    for (int j = 2; j < LARGE; j++) {
      product = below(t, j + 0.5).select(product, product.times(s.plus(j)));
    }
    Expr log = t.apply(Op.LOG);
    Expr downward = s.apply(Op.LOG1P).plus(below(t, 0.5).select(log, constant(t, 0))).negate();
    Expr moderate =
        s.times(polynomial(s, NEAR_TWO))
            .plus(below(t, 1.5).select(downward, product.apply(Op.LOG)));
    Expr stirling =
        series(t, k -> 1.0 / (k * (k - 1)))
            .over(t)
            .plus((Math.log(2 * Math.PI) - 1) / 2)
            .plus(t.plus(-0.5).times(log.plus(-1)));
    return below(t, LARGE).select(moderate, stirling);
  }

  static Expr digamma(Expr a) {
    Expr t = reflectedIfNegative(a);
    Expr far = t.plus(LARGE);
    Expr inverse = constant(a, 1).over(far);
    Expr sum = series(far, k -> 1.0 / k).times(inverse).plus(0.5).times(inverse);
    for (int j = LARGE - 1; j >= 0; j--) {
      sum = sum.plus(constant(a, 1).over(t.plus(j)));
    }
    Expr positive = far.apply(Op.LOG).minus(sum);
    return below(a, 0)
        .select(positive.minus(constant(a, Math.PI).over(angle(a).apply(Op.TAN))), positive);
  }

  static Expr trigamma(Expr a) {
    Expr t = reflectedIfNegative(a);
    Expr far = t.plus(LARGE);
    Expr inverse = constant(a, 1).over(far);
    Expr sum = series(far, k -> 1).times(inverse).plus(0.5).times(inverse).plus(1).times(inverse);
    for (int j = LARGE - 1; j >= 0; j--) {
      sum = sum.plus(constant(a, 1).over(t.plus(j)).squared());
    }
    return below(a, 0)
        .select(constant(a, Math.PI).over(angle(a).apply(Op.SIN)).squared().minus(sum), sum);
  }

  /** The sum over k = 2, 4, ... of the weight times the Bernoulli number over t^(k - 2). */
  private static Expr series(Expr t, IntToDoubleFunction weight) {
    double[] coefficients = new double[BERNOULLI.length];
    Arrays.setAll(coefficients, j -> BERNOULLI[j] * weight.applyAsDouble(2 * j + 2));
    return polynomial(constant(t, 1).over(t).squared(), coefficients);
  }

  private static Expr reflectedIfNegative(Expr a) {
    return below(a, 0).select(a.negate().plus(1), a);
  }

  /** pi a, less a whole multiple of pi. */
  private static Expr angle(Expr a) {
    return a.minus(nearestWhole(a)).times(Math.PI);
  }
}
