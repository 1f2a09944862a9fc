package dev.conjugo.bench.internal.run;

import dev.conjugo.bench.internal.Numbers;
import java.util.List;
import java.util.function.Function;
import org.openjdk.jmh.util.ListStatistics;

/**
 * A measured number.
 *
 * @param error half the width of its 95% confidence interval; NaN after a single sample
 */
public record Estimate(double value, double error) {
  /** The mean, with Student's interval. */
  public static Estimate of(double... samples) {
    var statistics = new ListStatistics(samples);
    return new Estimate(statistics.getMean(), statistics.getMeanErrorAt(0.95));
  }

  /** The relative errors, being independent, add in quadrature. */
  public static <T> Estimate geometricMean(List<T> items, Function<T, Estimate> figure) {
    List<Estimate> factors = items.stream().map(figure).toList();
    double logs = 0;
    double relative = 0;
    for (Estimate factor : factors) {
      logs += Math.log(factor.value);
      relative = Math.hypot(relative, factor.error / factor.value);
    }
    double mean = Math.exp(logs / factors.size());
    return new Estimate(mean, mean * relative / factors.size());
  }

  /** With this relative error, if it has none of its own. */
  public Estimate orError(double relative) {
    return Double.isNaN(error) ? new Estimate(value, relative * value) : this;
  }

  public Estimate times(double factor) {
    return new Estimate(value * factor, error * factor);
  }

  public Estimate over(Estimate other) {
    double ratio = value / other.value;
    return new Estimate(ratio, ratio * Math.hypot(error / value, other.error / other.value));
  }

  @Override
  public String toString() {
    return Numbers.rounded(value) + (error > 0 ? " ± " + Numbers.rounded(error, 2) : "");
  }
}
