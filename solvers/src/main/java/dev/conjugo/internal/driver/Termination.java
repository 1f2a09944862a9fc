package dev.conjugo.internal.driver;

/** Why a solve ended. The public {@code Status} of the same name documents each. */
public enum Termination {
  CONVERGED,
  TARGET_REACHED,
  RELATIVE_GRADIENT,
  SMALL_CHANGE,
  MAX_ITERATIONS,
  MAX_EVALUATIONS,
  TIME_LIMIT,
  STOPPED,
  CANCELLED,
  INTERRUPTED,
  NOT_FINITE,
  ROUNDING_LIMIT,
  UNBOUNDED,
  BAD_GRADIENT,
  NOT_SMOOTH,
  DOMAIN_EDGE,
  SEARCH_FAILED,
  ABORTED;

  /** Whether the method was stuck, which a wrong gradient could explain. */
  boolean isStall() {
    return this == ROUNDING_LIMIT
        || this == BAD_GRADIENT
        || this == NOT_SMOOTH
        || this == SEARCH_FAILED;
  }

  /** Whether the same solve could go on from here. */
  boolean isResumable() {
    return !isStall()
        && this != CONVERGED
        && this != NOT_FINITE
        && this != UNBOUNDED
        && this != DOMAIN_EDGE;
  }
}
