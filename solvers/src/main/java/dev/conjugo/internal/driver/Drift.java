package dev.conjugo.internal.driver;

import java.util.Arrays;
import java.util.Optional;

/**
 * Where nothing holds a body in place, loads that balance only to a few digits leave f without a
 * minimum, and x drifts off as a whole. Taking that imbalance out gives the answer that was meant.
 */
final class Drift {
  /** A larger share of the loads is no rounding. */
  private static final double ROUNDING = 1e-3;

  /** Variables that went the same way to so many parts in the largest belong to one body. */
  private static final double RESOLUTION = 0x1p8;

  private static final int MOST_BODIES = 32;

  /** How many times its starting size x must have grown. */
  static final double FAR = 1e3;

  /** Where each variable is, in such parts. */
  private final int[] places;

  private Drift(int[] places) {
    this.places = places;
  }

  /** Empty unless x has gone far, and as a few bodies. */
  static Optional<Drift> of(double[] x, double startSize) {
    double size = largest(x);
    if (!(size > FAR * Math.max(1, startSize) && Double.isFinite(size))) {
      return Optional.empty();
    }
    int[] places =
        Arrays.stream(x).mapToInt(entry -> (int) Math.rint(entry / size * RESOLUTION)).toArray();
    boolean few = Arrays.stream(places).distinct().limit(MOST_BODIES + 1).count() <= MOST_BODIES;
    return few ? Optional.of(new Drift(places)) : Optional.empty();
  }

  /** Much further on the same way, where rounding leaves each body in one piece. */
  double[] farPoint() {
    return Arrays.stream(places).mapToDouble(place -> Math.scalb((double) place, 400)).toArray();
  }

  /** The slopes that balance the start's gradient, if they are small beside it. */
  Optional<double[]> counterweights(double[] gradient) {
    double[] slopes = Arrays.stream(means(gradient)).map(mean -> -mean).toArray();
    double imbalance = 0;
    double loads = 0;
    for (int i = 0; i < slopes.length; i++) {
      imbalance += Math.abs(slopes[i]);
      loads += places[i] == 0 ? 0 : Math.abs(gradient[i]);
    }
    return imbalance > 0 && imbalance <= ROUNDING * loads ? Optional.of(slopes) : Optional.empty();
  }

  /** Shifts each body until its mean is that at the start. */
  void recentre(double[] x, double[] start) {
    double[] now = means(x);
    double[] then = means(start);
    Arrays.setAll(x, i -> x[i] + (then[i] - now[i]));
  }

  /** For each variable, the mean over its body; 0 for one that stayed. */
  private double[] means(double[] values) {
    int middle = (int) RESOLUTION;
    double[] sums = new double[2 * middle + 1];
    int[] counts = new int[sums.length];
    for (int i = 0; i < values.length; i++) {
      sums[middle + places[i]] += values[i];
      counts[middle + places[i]]++;
    }
    return Arrays.stream(places)
        .mapToDouble(place -> place == 0 ? 0 : sums[middle + place] / counts[middle + place])
        .toArray();
  }

  static double largest(double[] values) {
    return Arrays.stream(values).map(Math::abs).max().orElse(0);
  }
}
