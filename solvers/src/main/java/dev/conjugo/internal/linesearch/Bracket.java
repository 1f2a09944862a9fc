package dev.conjugo.internal.linesearch;

import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import org.jspecify.annotations.Nullable;

/** The interval that holds an acceptable step, and the next step to try in it. */
final class Bracket {
  static final double NO_WIDTH = 1e-13;
  private static final double FURTHEST_EXTRAPOLATION = 1e3;

  /** Low enough, and still falling. */
  private Trial low;

  /** Rising, too high or not finite; null while the interval is open. */
  private @Nullable Trial high;

  private Trial previous;
  private Trial latest;
  private double growth = 2;
  private double retreat = 0.3;
  private double markedWidth = Double.POSITIVE_INFINITY;
  private double markedSlope = Double.POSITIVE_INFINITY;
  private int slowProbes;

  Bracket(Trial origin) {
    low = origin;
    previous = origin;
    latest = origin;
  }

  Trial low() {
    return low;
  }

  @Nullable Trial high() {
    return high;
  }

  void add(Trial trial, boolean tooFar) {
    previous = latest;
    latest = trial;
    if (tooFar) {
      high = trial;
    } else {
      low = trial;
    }
  }

  boolean isCollapsed() {
    return high != null && high.step() - low.step() <= NO_WIDTH * high.step();
  }

  /** Whether the low end is within a tenth of where the domain ends. */
  boolean isAtWall() {
    return high != null && !LineFunction.isFinite(high) && low.step() >= 0.9 * high.step();
  }

  double next(double noise) {
    if (high == null) {
      return beyond(noise);
    }
    if (!LineFunction.isFinite(high)) {
      return low.step() > 0 ? middle(high) : high.step() * nextRetreat();
    }
    if (isSlow(high)) {
      return middle(high);
    }
    double width = high.step() - low.step();
    double step = Double.NaN;
    if (LineFunction.isFinite(previous) && Math.abs(latest.step() - previous.step()) < width) {
      step = Interpolation.minimiser(previous, latest, noise);
    }
    if (!isInside(step, high)) {
      step = Interpolation.minimiser(low, high, noise);
    }
    if (high.gd() <= 0) {
      // Only f speaks for this end, and it may be rounding: stay where slopes can be compared.
      step = Math.max(step, low.step() + width / 20);
    }
    return isInside(step, high) ? step : middle(high);
  }

  private double beyond(double noise) {
    growth = Math.min(2 * growth, FURTHEST_EXTRAPOLATION);
    double step = Interpolation.minimiser(previous, low, noise);
    if (!(low.gd() > previous.gd() && step > low.step())) {
      return growth * low.step();
    }
    // From the third probe on, a model that keeps falling short is overruled.
    double least = growth > 8 ? low.step() + (low.step() - previous.step()) : step;
    return Math.min(Math.max(step, least), FURTHEST_EXTRAPOLATION * low.step());
  }

  /** Squares itself, so that an overshoot of any size is undone in a few probes. */
  private double nextRetreat() {
    double factor = retreat;
    retreat = Math.max(retreat * retreat, 1e-20);
    return factor;
  }

  /** Whether two probes running have neither halved the interval nor flattened its better end. */
  private boolean isSlow(Trial high) {
    double width = high.step() - low.step();
    double slope = Math.min(-low.gd(), Math.abs(high.gd()));
    if (width <= markedWidth / 2 || slope <= markedSlope / 4) {
      markedWidth = width;
      markedSlope = Math.min(slope, markedSlope);
      slowProbes = 0;
      return false;
    }
    return ++slowProbes >= 2;
  }

  private boolean isInside(double step, Trial high) {
    return step > low.step() && step < high.step();
  }

  private double middle(Trial high) {
    boolean farApart = low.step() > 0 && high.step() > 10 * low.step();
    return farApart
        ? Math.sqrt(low.step()) * Math.sqrt(high.step())
        : low.step() + (high.step() - low.step()) / 2;
  }
}
