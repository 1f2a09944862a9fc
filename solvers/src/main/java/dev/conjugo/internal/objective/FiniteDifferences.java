package dev.conjugo.internal.objective;

import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import java.util.function.ToDoubleFunction;

/**
 * A gradient from central differences of the value, or from one-sided ones of the same order at a
 * bound.
 */
final class FiniteDifferences implements Callback {
  static final int MOST_VARIABLES = 1000;

  /**
   * The cube root of the machine epsilon, where the errors of rounding and of truncation are alike.
   */
  private static final double RELATIVE_STEP = 6e-6;

  /**
   * A step that is this many times longer than f's curvature suggests is shortened, and by this
   * factor at most.
   */
  private static final double TOO_LONG = 16;

  private static final double MOST_SHRINKING = 1e-3;

  /** The slope, and the second difference, over a step. */
  private record Difference(double step, double slope, double bend) {}

  private final ToDoubleFunction<double[]> value;
  private final CallMonitor monitor;
  private final Differencing shared;

  FiniteDifferences(ToDoubleFunction<double[]> value, CallMonitor monitor) {
    this.value = value;
    this.monitor = monitor;
    shared = monitor.differencing();
  }

  static void requireSmall(int n) {
    if (n > MOST_VARIABLES) {
      throw new IllegalArgumentException(
          ("An objective without a gradient takes at most %s variables, not %s. Write it as a formula, which"
                  + " Conjugo differentiates, or give its gradient to Objective.of.")
              .formatted(MOST_VARIABLES, n));
    }
  }

  @Override
  public double evaluate(double[] x, double[] gradient) {
    shared.expect(4 * x.length + 1);
    double f = value.applyAsDouble(x.clone());
    for (int i = 0; i < x.length; i++) {
      gradient[i] = Double.isFinite(f) ? slope(x, i, f) : Double.NaN;
    }
    return f;
  }

  private double slope(double[] x, int i, double f) {
    Difference found =
        difference(x, i, f, RELATIVE_STEP * Math.max(1, Math.abs(x[i])) * shared.stepScale());
    // The length over which f changes by its own size is a better scale than 1, where it is
    // shorter.
    double shrinking = RELATIVE_STEP * shared.stepScale() * Math.sqrt(Math.abs(f / found.bend));
    if (!Double.isFinite(found.slope) || shrinking < 1 / TOO_LONG) {
      found =
          difference(
              x, i, f, found.step * (shrinking > MOST_SHRINKING ? shrinking : MOST_SHRINKING));
    }
    shared.noteRounding(found.step == 0 ? 0 : Math.ulp(f) / found.step);
    return found.slope;
  }

  private Difference difference(double[] x, int i, double f, double wanted) {
    double below = x[i] - shared.bounds().lower().get(i);
    double above = shared.bounds().upper().get(i) - x[i];
    if (wanted < Math.min(below, above)) {
      double h = (x[i] + wanted) - x[i];
      double ahead = at(x, i, h) - f;
      double behind = at(x, i, -h) - f;
      return new Difference(h, (ahead - behind) / (2 * h), ahead + behind);
    }
    double h =
        (x[i] + Math.copySign(Math.min(wanted, Math.max(below, above) / 3), above - below)) - x[i];
    if (h == 0) {
      return new Difference(0, 0, 0);
    }
    double near = at(x, i, h) - f;
    double far = at(x, i, 2 * h) - f;
    return new Difference(Math.abs(h), (4 * near - far) / (2 * h), far - 2 * near);
  }

  /** Each call has an array of its own, so the code may keep or change it. */
  private double at(double[] x, int i, double move) {
    BoundsAndPenalty bounds = shared.bounds();
    double[] moved = x.clone();
    moved[i] = Math.max(bounds.lower().get(i), Math.min(bounds.upper().get(i), x[i] + move));
    monitor.countEvaluation();
    return value.applyAsDouble(moved);
  }
}
