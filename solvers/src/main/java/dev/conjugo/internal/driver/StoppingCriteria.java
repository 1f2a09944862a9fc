package dev.conjugo.internal.driver;

import dev.conjugo.Norm;
import dev.conjugo.kernels.internal.workspace.Trial;

/** The stop test and the optional stops; a fraction of 0 turns its stop off. */
public record StoppingCriteria(
    Norm norm, double tolerance, double target, double relativeGradient, double relativeChange) {
  double gradientNorm(Trial at) {
    if (Double.isNaN(at.gg())) {
      return Double.NaN;
    }
    // The squares of tiny entries vanish, and must not pass for a zero gradient.
    return norm == Norm.INF ? at.gMax() : Math.max(Math.sqrt(at.gg()), at.gMax());
  }

  boolean converged(Trial at) {
    return Double.isFinite(at.f()) && gradientNorm(at) <= tolerance;
  }
}
