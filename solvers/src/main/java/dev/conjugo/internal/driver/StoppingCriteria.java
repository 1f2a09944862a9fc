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
  /** Where gg has overflowed or vanished, the 2-norm is the most that n such entries could give. */
  double gradientNorm(Trial at, int n) {
    if (Double.isNaN(at.gg())) {
      return Double.NaN;
    }
    if (!euclidean) {
      return at.gMax();
    }
    return at.gg() > 1e-290 && Double.isFinite(at.gg())
        ? Math.sqrt(at.gg())
        : at.gMax() * Math.sqrt(n);
  }

  boolean converged(Trial at, int n) {
    return Double.isFinite(at.f()) && gradientNorm(at, n) <= tolerance;
  }

  /**
   * The stop that holds at the iterate, if any. A small gradient counts only if nothing better is
   * known.
   */
  @Nullable Termination test(Iterate iterate, int n, boolean isBest) {
    Trial here = iterate.here();
    if (isBest && converged(here, n)) {
      return Termination.CONVERGED;
    }
    if (here.f() <= target) {
      return Termination.TARGET_REACHED;
    }
    // With n = 1 the start's norm is the least that it could be, so this stop never comes early.
    double fraction = gradientNorm(here, n) / gradientNorm(iterate.start(), 1);
    if (isBest && relativeGradient > 0 && fraction <= relativeGradient) {
      return Termination.RELATIVE_GRADIENT;
    }
    double total = iterate.start().f() - here.f();
    boolean small = total > 0 && Math.abs(iterate.lastDecrease()) <= relativeChange * total;
    return relativeChange > 0 && small ? Termination.SMALL_CHANGE : null;
  }
}
