package dev.conjugo.internal.gradientcheck;

import dev.conjugo.internal.gradientcheck.Sampler.Difference;
import dev.conjugo.internal.gradientcheck.Sampler.Exhausted;
import java.util.ArrayList;
import java.util.List;

/**
 * How far the gradient's slope along a direction is from the values' slope.
 *
 * <p>Curvature makes that error fall with the step and rounding makes it grow, whereas a wrong
 * gradient makes it constant. So an error counts only when three successive steps agree on it.
 */
record Comparison(double step, double error, double uncertainty, double scale) {
  private static final Comparison NONE = new Comparison(0, 0, Double.POSITIVE_INFINITY, 0);

  private static final double LAST_STEP = 1e-13;

  /** No power of two, which would repeat one step's rounding errors in the next. */
  private static final double SHRINK = 0.23;

  /** By how much an error must exceed its variation between steps. */
  private static final double MARGIN = 8;

  /** A relative error that is let pass, so that a gradient in single precision does. */
  private static final double TOLERANCE = 1e-6;

  /** The relative uncertainty above which agreement means nothing. */
  private static final double TELLING = 0.05;

  /** An error known this well needs no shorter step. Fast ripples can mimic a vaguer one. */
  private static final double BLATANT = 0.01;

  /** Shortens the step until the comparison is settled or stops improving. */
  static Comparison along(RandomDirection direction, Sampler sampler) throws Exhausted {
    Comparison best = NONE;
    List<Difference> run = new ArrayList<>();
    for (double step = Neighbourhood.REACH; step > LAST_STEP; step *= SHRINK) {
      Difference next = sampler.difference(direction, step);
      if (!next.finite()) {
        run.clear();
        continue;
      }
      if (next.flat() && !run.isEmpty() && !run.get(0).flat()) {
        break; // The step has fallen below what the value can register.
      }
      run.add(next);
      if (run.size() < 3) {
        continue;
      }
      Comparison latest = of(run.get(run.size() - 3), run.get(run.size() - 2), next);
      // Slopes that turn rough at a shorter step show that the longer steps straddled a ripple.
      boolean misled = roughness(run.get(run.size() - 2), next) > best.threshold() / 2;
      if (latest.uncertainty < best.uncertainty || misled) {
        best = latest;
      } else if (best.telling()) {
        break;
      }
      boolean blatant = best.uncertainty < BLATANT * Math.abs(best.error);
      if (blatant || best.uncertainty <= Math.max(best.tolerance(), next.rounding())) {
        break;
      }
    }
    return best;
  }

  private static Comparison of(Difference wide, Difference middle, Difference narrow) {
    double drift =
        Math.max(
            Math.abs(wide.error() - middle.error()), Math.abs(narrow.error() - middle.error()));
    double uncertainty = MARGIN * (drift + roughness(middle, narrow)) + middle.rounding();
    return new Comparison(middle.step(), middle.error(), uncertainty, narrow.scale());
  }

  /** A kink at the point also gives a constant error, but its bend does not fall with the step. */
  private static double roughness(Difference middle, Difference narrow) {
    return Math.abs(narrow.bend() - SHRINK * SHRINK * middle.bend());
  }

  /** The smallest error that counts. */
  double threshold() {
    return uncertainty + tolerance();
  }

  boolean disagrees() {
    return Math.abs(error) > threshold();
  }

  boolean telling() {
    return uncertainty <= TELLING * scale;
  }

  private double tolerance() {
    return TOLERANCE * scale;
  }
}
