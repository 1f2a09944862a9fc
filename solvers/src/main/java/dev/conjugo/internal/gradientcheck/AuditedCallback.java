package dev.conjugo.internal.gradientcheck;

import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/** A callback under a solve's own audit. It notes what the audit's evaluations show on the way. */
public final class AuditedCallback implements ToDoubleBiFunction<double[], double[]> {
  /** The bits of a double's fraction that a float lacks, and the last few that it has. */
  private static final long BEYOND_FLOAT = (1L << 29) - 1;

  private static final long END_OF_FLOAT = 0xffL << 29;

  /**
   * A gradient counts as approximate if it is right for a point this near, as a share of max(1,
   * |x|). Forward differences are right at half their step.
   */
  private static final double NEAR = 1e-4;

  private final ToDoubleBiFunction<double[], double[]> function;
  private final boolean clearsGradient;

  private long gradientBits;
  private double largestGradient;
  private Trial lowest;
  private double @Nullable [] lowestX;

  /**
   * Wraps a function.
   *
   * @param clearsGradient whether entries that it does not write count as 0
   * @param at the point of the audit
   */
  public AuditedCallback(
      ToDoubleBiFunction<double[], double[]> function, boolean clearsGradient, Trial at) {
    this.function = function;
    this.clearsGradient = clearsGradient;
    lowest = at;
  }

  @Override
  public double applyAsDouble(double[] x, double[] gradient) {
    if (clearsGradient) {
      Arrays.fill(gradient, 0);
    }
    double f = function.applyAsDouble(x, gradient);
    double gg = 0;
    double gMax = 0;
    for (double entry : gradient) {
      gg += entry * entry;
      gMax = Math.max(gMax, Math.abs(entry));
      gradientBits |= Double.doubleToLongBits(entry);
    }
    if (Double.isFinite(f) && Double.isFinite(gMax)) {

      largestGradient = Math.max(largestGradient, gMax);
      if (f < lowest.f()) {
        lowest = new Trial(0, f, 0, gg, 0, 0, gMax);
        lowestX = lowestX == null ? new double[x.length] : lowestX;
        System.arraycopy(x, 0, lowestX, 0, x.length);
      }
    }
    return f;
  }

  /** Shows the lowest point seen, if it is lower than that of the audit. */
  public void showLowest(BiConsumer<Trial, double[]> viewer) {
    if (lowestX != null) {
      viewer.accept(lowest, lowestX);
    }
  }

  /** Whether all gradients were floats. Values alone could have lost their digits by cancelling. */
  public boolean isSinglePrecision() {
    return (gradientBits & BEYOND_FLOAT) == 0 && (gradientBits & END_OF_FLOAT) != 0;
  }

  /** Whether this gradient is as small as it would be very near a stationary point. */
  public boolean isNearlyStationary(Trial at) {
    return at.gMax() <= 10 * NEAR * largestGradient;
  }

  /** Whether each wrong entry errs by less than it changes when its variable moves a little. */
  public boolean isApproximate(Neighbourhood around, List<Findings.Component> wrong) {
    double[] x = around.centre();
    double[] gradient = new double[x.length];
    for (Findings.Component entry : wrong) {
      double[] moved = x.clone();
      moved[entry.index()] += NEAR * around.size().applyAsDouble(entry.index());
      applyAsDouble(moved, gradient);
      if (!(Math.abs(entry.estimated() - entry.claimed())
          <= Math.abs(gradient[entry.index()] - entry.claimed()))) {
        return false;
      }
    }
    return !wrong.isEmpty();
  }
}
