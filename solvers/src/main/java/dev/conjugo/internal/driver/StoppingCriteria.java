package dev.conjugo.internal.driver;

import dev.conjugo.kernels.internal.workspace.Trial;
import org.jspecify.annotations.Nullable;

/** The stop test and the optional stops; a fraction of 0 turns its stop off. */
public record StoppingCriteria(
    boolean euclidean,
    double tolerance,
    double target,
    double relativeGradient,
    double relativeChange) {
  double gradientNorm(Trial at) {
    if (Double.isNaN(at.gg())) {
      return Double.NaN;
    }
    // The squares of tiny entries vanish, and must not pass for a zero gradient.
    return euclidean ? Math.max(Math.sqrt(at.gg()), at.gMax()) : at.gMax();
  }

  boolean converged(Trial at) {
    return Double.isFinite(at.f()) && gradientNorm(at) <= tolerance;
  }

  /** The stop that holds at the iterate, if any. A small gradient counts only at the best point. */
  @Nullable Termination test(Iterate iterate, boolean isBest) {
    Trial here = iterate.here();
    if (isBest && converged(here)) {
      return Termination.CONVERGED;
    }
    if (here.f() <= target) {
      return Termination.TARGET_REACHED;
    }
    double fraction = gradientNorm(here) / gradientNorm(iterate.start());
    if (isBest && relativeGradient > 0 && fraction <= relativeGradient) {
      return Termination.RELATIVE_GRADIENT;
    }
    double total = iterate.start().f() - here.f();
    boolean small = total > 0 && Math.abs(iterate.lastDecrease()) <= relativeChange * total;
    return relativeChange > 0 && small ? Termination.SMALL_CHANGE : null;
  }
}
