package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.kernels.internal.numerics.workspace.DirectionProducts;

/**
 * A direction just set.
 *
 * @param step the first to try along it
 * @param conjugate whether the next direction wants this step exact on a quadratic
 * @param restarted whether the last direction was dropped
 */
public record SearchDirection(
    double gd, double dd, double step, boolean conjugate, boolean restarted) {
  public static final SearchDirection NONE = new SearchDirection(0, 0, 0, false, false);

  public SearchDirection(
      DirectionProducts measured, double step, boolean conjugate, boolean restarted) {
    this(measured.gd(), measured.dd(), step, conjugate, restarted);
  }

  public boolean isDownhill() {
    return gd < 0 && Double.isFinite(gd) && Double.isFinite(dd);
  }

  /** The root mean square of the change of x in a step along it. */
  public double move(double length, int n) {
    return length * Math.sqrt(dd / n);
  }

  public SearchDirection archive(Archive archive) {
    return new SearchDirection(
        archive.number("gd", gd),
        archive.number("dd", dd),
        archive.number("step", step),
        archive.flag("conjugate", conjugate),
        restarted);
  }
}
