package dev.conjugo.kernels.internal.ir;

/**
 * The functions that no engine has, as expressions of those that every engine has. Each works out
 * all its ranges and then selects, so that it runs as vector code. The polynomials interpolate at
 * Chebyshev points, and were worked out to 60 digits.
 */
final class SpecialFunctions {
  static final double SQRT_HALF = Math.sqrt(0.5);

  /** (1 + 2 t) exp(t^2) erfc(t) - 1 in q = (t - 4)/(t + 4), for t from 0 up. */
  private static final double[] SCALED_ERFC = {
    0.23299511862555256,
    -0.1396211168405625,
    0.015379652102610162,
    0.0680970542546862,
    -0.10103906603585294,
    0.09373283499865172,
    -0.06633036582050367,
    0.0371675155318432,
    -0.01619773397992426,
    0.005031970032548695,
    -0.0007577737141838885,
    -0.00019925700412184815,
    0.0001506231178516207,
    -2.439811794207995e-05,
    -1.1225140354449658e-05,
    5.707239573693257e-06,
    2.980596055322769e-07,
    -8.218020654813044e-07,
    7.111912428010423e-08,
    1.0683442926744586e-07,
    -1.6357383982124768e-08,
    -1.2544825403855518e-08,
    1.5712153638319064e-09,
    9.655408225482863e-10
  };

  /** erf(t)/t in t^2, for t up to 1. */
  private static final double[] ERF = {
    1.1283791670955126,
    -0.3761263890318375,
    0.11283791670954879,
    -0.026866170645076792,
    0.0052239776248180145,
    -0.000854832698083379,
    0.0001205533111164271,
    -1.4925595266831182e-05,
    1.6461000484121368e-06,
    -1.6350312701054695e-07,
    1.4659775274047436e-08,
    -1.1372848856791674e-09,
    5.957176147748911e-11
  };

  private SpecialFunctions() {}

  /** The operation on a, and on b if it takes two. */
  static Expr of(Op op, Expr a, Expr b) {
    return switch (op) {
      case SINH -> withSignOf(a, sinh(abs(a)));
      case COSH -> cosh(abs(a));
      case ASIN -> a.over(cosineOf(a)).apply(Op.ATAN);
      case ACOS -> a.negate().plus(1).over(a.plus(1)).apply(Op.SQRT).apply(Op.ATAN).times(2);
      case ATAN2 -> withSignOf(a, angle(abs(a), b));
      case HYPOT -> hypot(abs(a), abs(b));
      case LOG2 -> logarithm(a, Math.log(2));
      case LOG10 -> logarithm(a, Math.log(10));
      case SOFTPLUS -> below(a, 0).select(constant(a, 0), a).plus(decay(a).apply(Op.LOG1P));
      case SIGMOID -> below(a, 0).select(decay(a), constant(a, 1)).over(decay(a).plus(1));
      case ERF -> erf(a);
      case ERFC -> below(a, 0).select(erfc(abs(a)).negate().plus(2), erfc(abs(a)));
      case NORMCDF -> below(a, 0).select(tail(a), tail(a).negate().plus(1));
      case LOGNORMCDF -> logNormalCdf(a);
      case INVERSE_MILLS -> inverseMills(a);
      case LGAMMA -> GammaFunctions.logGamma(a);
      case DIGAMMA -> GammaFunctions.digamma(a);
      case TRIGAMMA -> GammaFunctions.trigamma(a);
      case FROZEN_MAX -> a.equals(b) ? a : a.apply(Op.MAX, b);
      case WEIGHS -> a.apply(Op.EQUAL, constant(a, 0)).apply(Op.NOT);
      default -> throw new IllegalArgumentException(op + " is not written out");
    };
  }

  /** sqrt(1 - a^2), without cancellation in it near 1, or in its derivative near 0. */
  static Expr cosineOf(Expr a) {
    Expr factored = a.negate().plus(1).times(a.plus(1));
    return below(abs(a), 0.5).select(a.squared().negate().plus(1), factored).apply(Op.SQRT);
  }

  /** exp(-|a|). */
  static Expr decay(Expr a) {
    return abs(a).negate().apply(Op.EXP);
  }

  static Expr polynomial(Expr t, double... coefficients) {
    Expr sum = constant(t, coefficients[coefficients.length - 1]);
    for (int k = coefficients.length - 2; k >= 0; k--) {
      sum = sum.times(t).plus(coefficients[k]);
    }
    return sum;
  }

  static Expr below(Expr a, double limit) {
    return a.apply(Op.LESS, constant(a, limit));
  }

  static Expr constant(Expr like, double value) {
    return like.graph().constant(value);
  }

  static Expr nearestWhole(Expr a) {
    return a.plus(0.5).apply(Op.FLOOR);
  }

  private static Expr sinh(Expr t) {
    Expr growth = t.apply(Op.EXPM1);
    return below(t, 22).select(growth.plus(growth.over(growth.plus(1))).times(0.5), halfExp(t));
  }

  private static Expr cosh(Expr t) {
    Expr growth = t.apply(Op.EXPM1);
    return below(t, 22).select(growth.squared().over(growth.plus(1).times(2)).plus(1), halfExp(t));
  }

  /** exp(t)/2, which is finite for a little longer than exp(t). */
  private static Expr halfExp(Expr t) {
    Expr root = t.times(0.5).apply(Op.EXP);
    return root.times(0.5).times(root);
  }

  /** That of the point (x, y), for y from 0 up. */
  private static Expr angle(Expr y, Expr x) {
    Expr shallow = ratio(y, abs(x)).apply(Op.ATAN);
    Expr acute = abs(x).apply(Op.LESS, y).select(shallow.negate().plus(Math.PI / 2), shallow);
    return below(x, 0).select(acute.negate().plus(Math.PI), acute);
  }

  private static Expr hypot(Expr a, Expr b) {
    return a.apply(Op.MAX, b).times(ratio(a, b).squared().plus(1).apply(Op.SQRT));
  }

  /** The smaller over the larger; 0 if both are 0, and 1 if both are infinite. */
  private static Expr ratio(Expr a, Expr b) {
    Expr ofEquals = constant(a, 0).apply(Op.LESS, a).select(constant(a, 1), a);
    return a.apply(Op.EQUAL, b).select(ofEquals, a.apply(Op.MIN, b).over(a.apply(Op.MAX, b)));
  }

  /** What is within rounding of a whole number becomes it, so that powers of the base are exact. */
  private static Expr logarithm(Expr a, double logOfBase) {
    Expr quotient = a.apply(Op.LOG).over(constant(a, logOfBase));
    Expr whole = nearestWhole(quotient);
    return abs(quotient.minus(whole))
        .apply(Op.LESS, abs(whole).times(3e-16))
        .select(whole, quotient);
  }

  private static Expr erf(Expr a) {
    Expr far = withSignOf(a, erfc(abs(a)).negate().plus(1));
    return below(abs(a), 1).select(a.times(polynomial(a.squared(), ERF)), far);
  }

  /** For t from 0 up. */
  private static Expr erfc(Expr t) {
    return gaussian(t, 1, scaledErfc(t));
  }

  /** The normal distribution's mass beyond |z|. */
  private static Expr tail(Expr z) {
    return gaussian(abs(z), 0.5, scaledTail(z));
  }

  private static Expr scaledTail(Expr z) {
    return scaledErfc(abs(z).times(SQRT_HALF)).times(0.5);
  }

  private static Expr logNormalCdf(Expr z) {
    Expr left = scaledTail(z).apply(Op.LOG).minus(z.times(0.5).times(z));
    return below(z, 0).select(left, tail(z).negate().apply(Op.LOG1P));
  }

  /** The normal density over the distribution function. */
  private static Expr inverseMills(Expr z) {
    Expr peak = constant(z, 1 / Math.sqrt(2 * Math.PI));
    Expr right = gaussian(abs(z), 0.5, peak).over(tail(z).negate().plus(1));
    return below(z, 0).select(peak.over(scaledTail(z)), right);
  }

  /** exp(t^2) erfc(t), for t from 0 up. */
  private static Expr scaledErfc(Expr t) {
    Expr q = below(t, 1e100).select(t.plus(-4).over(t.plus(4)), constant(t, 1));
    return polynomial(q, SCALED_ERFC).plus(1).times(0.5).over(t.plus(0.5));
  }

  /**
   * The factor times exp(-rate t^2). The square's rounding would be magnified, so t is split into a
   * part whose square is exact, and the rest.
   */
  private static Expr gaussian(Expr t, double rate, Expr factor) {
    Expr capped = t.apply(Op.MIN, constant(t, 40));
    Expr high = capped.plus(0x1p32).plus(-0x1p32);
    Expr rest = capped.minus(high).times(capped.plus(high)).times(-rate);
    Expr corrected = factor.plus(factor.times(rest.times(polynomial(rest, 1, 0.5, 1.0 / 6))));
    return high.squared().times(-rate).apply(Op.EXP).times(corrected);
  }

  private static Expr withSignOf(Expr a, Expr size) {
    return below(a, 0).select(size.negate(), size);
  }

  private static Expr abs(Expr a) {
    return a.apply(Op.ABS);
  }
}
