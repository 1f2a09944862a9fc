package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.kernels.internal.workspace.DirectionProducts;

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
      DirectionProducts heading, double step, boolean conjugate, boolean restarted) {
    this(heading.gd(), heading.dd(), step, conjugate, restarted);
  }

  public boolean isDownhill() {
    return gd < 0 && Double.isFinite(gd) && Double.isFinite(dd);
  }

  public SearchDirection archive(Archive a) {
    return new SearchDirection(
        a.number(gd), a.number(dd), a.number(step), a.flag(conjugate), restarted);
  }
}
