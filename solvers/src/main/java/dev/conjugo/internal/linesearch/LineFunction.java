package dev.conjugo.internal.linesearch;

import dev.conjugo.kernels.internal.numerics.workspace.Trial;

/** The function of one variable that a search sees. */
public interface LineFunction {
  Trial probe(double step);

  /** Whether the stop test holds at this trial, which makes any further search pointless. */
  boolean converged(Trial trial);

  /** Whether this trial is too far away or too low for a function that has a minimum. */
  boolean isUnbounded(Trial trial);

  /** Whether f is known to have no jump, and its slope to be right. */
  default boolean isSmooth() {
    return false;
  }

  /** Whether constraints may bend the line, so that its slope jumps. */
  default boolean mayBend() {
    return false;
  }

  /**
   * On a line that may bend, whether the gradients here and at the latest probe show f higher
   * there.
   */
  default boolean risesAlongChord(Trial latest) {
    return false;
  }

  /** On such a line, whether a variable stops between these two steps. */
  default boolean bendsBetween(double shorter, double longer) {
    return false;
  }

  static boolean isFinite(Trial trial) {
    // gg alone may overflow at a point that is still usable.
    return Double.isFinite(trial.f())
        && Double.isFinite(trial.gd())
        && Double.isFinite(trial.gMax())
        && !Double.isNaN(trial.gg());
  }
}
