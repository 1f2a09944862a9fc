package dev.conjugo.internal.linesearch;

import dev.conjugo.kernels.internal.numerics.workspace.Trial;

/**
 * How a search ended.
 *
 * @param trial the step to take, which is the latest probed; after a failure, the bracket's end
 * @param noise the rounding error of f that the search measured, or 0
 */
public record LineSearchResult(Kind kind, Trial trial, double noise) {
  /** The first two give a step; the rest are failures. */
  public enum Kind {
    ACCEPTED,
    /** The step decreases f enough, but the domain ends before the slope flattens. */
    CUT_SHORT,
    UNBOUNDED,
    /** Nothing finite lies beyond the bracket. */
    WALL,
    /** The slope changes sign across a bracket of no width. */
    KINK,
    /** The value jumps across a bracket of no width. */
    JUMP,
    /** The value changes smoothly, but not as the slope says. */
    DISAGREES,
    EXHAUSTED
  }

  public boolean hasStep() {
    return kind == Kind.ACCEPTED || kind == Kind.CUT_SHORT;
  }
}
