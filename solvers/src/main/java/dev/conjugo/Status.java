package dev.conjugo;

import dev.conjugo.internal.Ids;

/** Why a solve ended. Later releases may add constants. */
public enum Status {
  /** The returned point passes {@linkplain Minimizer.Builder#tolerance the stop test}. */
  CONVERGED,
  /** The value fell to the target. */
  TARGET_REACHED,
  /** The gradient norm fell to the given fraction of its value at the start. */
  RELATIVE_GRADIENT,
  /** An iteration changed f by less than the given fraction of its decrease so far. */
  SMALL_CHANGE,
  /** The budget of iterations is spent. */
  MAX_ITERATIONS,
  /** The budget of evaluations is spent. */
  MAX_EVALUATIONS,
  /** The time is up. */
  TIME_LIMIT,
  /** An observer called {@link Progress#stop}. */
  STOPPED,
  /** The solve's {@link Cancellation} was cancelled. */
  CANCELLED,
  /** The solving thread was interrupted; its flag stays set. */
  INTERRUPTED,
  /** The start, or the value or gradient there, is NaN or infinite. */
  NOT_FINITE,
  /** The tolerance is below what rounding allows for this function. */
  ROUNDING_LIMIT,
  /** The function seems to be unbounded below. */
  UNBOUNDED,
  /** The gradient disagrees with the function's values. */
  BAD_GRADIENT,
  /** The value or the slope jumps at the returned point. */
  NOT_SMOOTH,
  /** Every step downhill leads to where the value or the gradient is not finite. */
  DOMAIN_EDGE,
  /** No acceptable step was found, for none of the reasons above. */
  SEARCH_FAILED,
  /** An exception ended the solve; see {@link Result#salvagedFrom}. */
  ABORTED;

  /** The name in lower case with hyphens, such as {@code max-iterations}. */
  public String id() {
    return Ids.of(this);
  }
}
