package dev.conjugo.internal.driver;

import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import org.jspecify.annotations.Nullable;

/**
 * The stop test and the optional stops; a fraction of 0 turns its stop off.
 *
 * @param byDefault whether no tolerance was asked for. Convergence then also needs that little is
 *     left to gain, and that x is no saddle
 */
public record StoppingCriteria(
    boolean euclidean,
    double tolerance,
    boolean byDefault,
    double target,
    double relativeGradient,
    double relativeChange) {
  double gradientNorm(Trial at, int n) {
    return euclidean || Double.isNaN(at.gg()) ? length(at, n) : at.gMax();
  }

  /**
   * The gradient's 2-norm. Where gg has overflowed or vanished, the most that n entries could give.
   */
  static double length(Trial at, int n) {
    return at.gg() <= 1e-290 || Double.isInfinite(at.gg())
        ? at.gMax() * Math.sqrt(n)
        : Math.sqrt(at.gg());
  }

  boolean hasSmallGradient(Trial at, int n) {
    return Double.isFinite(at.f()) && gradientNorm(at, n) <= tolerance;
  }

  StoppingCriteria withTolerance(double other) {
    return new StoppingCriteria(
        euclidean, other, byDefault, target, relativeGradient, relativeChange);
  }

  /**
   * The optional stop that holds at the iterate, if any. A small gradient counts only if nothing
   * better is known.
   */
  @Nullable Termination test(Iterate iterate, int n, boolean isBest) {
    Trial here = iterate.here();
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
