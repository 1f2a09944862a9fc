package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import java.util.Optional;

/**
 * Makes the directions of one solve in its workspace's d. The driver restarts one that comes out
 * uphill or not finite.
 */
public interface Direction {
  /**
   * Forgets the past and sets d from the gradient alone.
   *
   * @param at the current point
   * @param move how far to move x's largest entry, for want of a better guess
   * @param failed whether a search has just failed, which may be the preconditioner's fault
   */
  SearchDirection restart(Trial at, double move, boolean failed);

  /**
   * Commits the step, even if user code then throws, and sets the next d. One that costs much may
   * give {@link SearchDirection#NONE}, and is then restarted if the solve goes on.
   *
   * @param from the point that the step leaves
   * @param along the direction that it follows
   * @param to the latest probe
   */
  SearchDirection advance(Trial from, SearchDirection along, Trial to);

  /** Takes the first point of a solve that another direction begins. */
  default void noteStart(Trial at) {}

  /** What second derivatives say of a point whose gradient is small. */
  enum Assessment {
    UNKNOWN,
    MINIMUM,
    /** It is a saddle, or x is not yet as exact as is wanted. */
    GO_ON
  }

  /** Takes the current point. */
  default Assessment assess(Trial at) {
    return Assessment.UNKNOWN;
  }

  /** After a restart was stopped midway: sets d to what it had found, if that leads downhill. */
  default Optional<SearchDirection> unfinished() {
    return Optional.empty();
  }

  /** The work of an iteration besides its evaluations, and besides what it counts by itself. */
  default double overhead(Prices prices) {
    return 0;
  }

  /** The search for the current direction. */
  Conditions search();

  /** Saves or restores all that shapes later directions, but for x, g and d. */
  void archive(Archive archive);

  /** What ran, for people, given the label of what was planned. */
  default String describe(String planned) {
    return planned;
  }
}
