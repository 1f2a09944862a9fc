package dev.conjugo.internal.gradientcheck;

import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;

/** Evaluates a function around one point, within a budget. */
final class Sampler {
  /** Thrown in place of the first evaluation past the budget. */
  static final class Exhausted extends Exception {
    private static final long serialVersionUID = 1;
  }

  /**
   * One central difference, set against the gradient.
   *
   * @param error the difference quotient less the mean slope that the gradient claims over the same
   *     interval, by Simpson's rule: O(step^4) for a right gradient
   * @param bend the mean of the two outer slopes less the central one: O(step^2) if smooth
   * @param rounding a bound on what rounding adds to the error
   * @param scale the size that a slope along such a direction typically has
   * @param flat whether all three values were equal
   */
  record Difference(
      double step, double error, double bend, double rounding, double scale, boolean flat) {
    boolean finite() {
      return Double.isFinite(error) && Double.isFinite(rounding);
    }
  }

  private record Slope(double value, double norm) {}

  private final ToDoubleBiFunction<double[], double[]> function;
  private final Neighbourhood around;
  private final double[] x;
  private final double[] gradient;
  private final double[] point;
  private final double[] scratch;
  private final int budget;
  private int evaluations;
  private double value;

  /** The lowest bit set in any value so far: above the ulp after cancellation or a float sum. */
  private double grain = Double.POSITIVE_INFINITY;

  Sampler(ToDoubleBiFunction<double[], double[]> function, Neighbourhood around, int budget) {
    this.function = function;
    this.around = around;
    x = around.centre();
    this.budget = budget;
    gradient = new double[x.length];
    point = x.clone();
    scratch = new double[x.length];
  }

  /** Evaluates at x into a gradient array that holds the given filling. */
  double centre(double filling) throws Exhausted {
    Arrays.fill(gradient, filling);
    value = evaluate(gradient);
    return value;
  }

  double[] gradient() {
    return gradient;
  }

  int evaluations() {
    return evaluations;
  }

  /** The first index at which the function overwrote its argument, or -1. */
  int overwritten() {
    return Arrays.mismatch(x, point);
  }

  Difference difference(RandomDirection direction, double step) throws Exhausted {
    double ahead = valueAt(direction, step);
    Slope front = slope(direction, scratch);
    double behind = valueAt(direction, -step);
    Slope back = slope(direction, scratch);
    Slope middle = slope(direction, gradient);

    double bend = (front.value + back.value) / 2 - middle.value;
    double error = (ahead - behind) / (2 * step) - (middle.value + bend / 3);
    double scale = Math.max(middle.norm, Math.min(front.norm, back.norm));
    double ulp = Math.ulp(Math.max(Math.abs(ahead), Math.abs(behind)));
    double ofValues =
        (4 + Math.sqrt(direction.length())) * (Double.isFinite(grain) ? Math.max(grain, ulp) : ulp);
    double ofPoints = 8 * Math.ulp(1.0) * Math.max(front.norm, back.norm);
    boolean flat = ahead == value && behind == value;
    return new Difference(step, error, bend, (ofValues + ofPoints) / step, scale, flat);
  }

  private double valueAt(RandomDirection direction, double step) throws Exhausted {
    for (int i = direction.from(); i < direction.to(); i++) {
      point[i] = x[i] + step * direction.at(i, around);
    }
    direction.skipped().forEach(i -> point[i] = x[i]);
    double result = evaluate(scratch);
    System.arraycopy(x, direction.from(), point, direction.from(), direction.length());
    return result;
  }

  private Slope slope(RandomDirection direction, double[] of) {
    int[] skipped = direction.skipped().stream().mapToInt(i -> i).sorted().toArray();
    double sum = 0;
    double squares = 0;
    int start = direction.from();
    for (int k = 0; k <= skipped.length; k++) {
      int end = k < skipped.length ? Math.min(skipped[k], direction.to()) : direction.to();
      for (int i = start; i < end; i++) {
        double term = of[i] * direction.at(i, around);
        sum += term;
        squares += term * term;
      }
      start = Math.max(start, end + 1);
    }
    return new Slope(sum, Math.sqrt(squares));
  }

  private double evaluate(double[] into) throws Exhausted {
    if (evaluations >= budget) {
      throw new Exhausted();
    }
    evaluations++;
    double result = function.applyAsDouble(point, into);
    if (result != 0 && Double.isFinite(result)) {
      int zeros = Long.numberOfTrailingZeros(Double.doubleToLongBits(result) | 1L << 52);
      grain = Math.min(grain, Math.scalb(Math.ulp(result), zeros));
    }
    return result;
  }
}
