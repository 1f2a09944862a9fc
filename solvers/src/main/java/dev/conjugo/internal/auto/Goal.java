package dev.conjugo.internal.auto;

import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import java.util.function.ToDoubleFunction;

/**
 * About how small the gradient has to get.
 *
 * @param byDefault whether the stop test also wants f to have all but finished falling
 */
public record Goal(ToDoubleFunction<Trial> norm, double tolerance, boolean byDefault) {
  /** Of the first norm: what that takes, and what rounding allows. */
  private static final double DEFAULT_SHARE = 1e-6;

  private static final double LEAST_SHARE = 1e-12;

  /** The logarithm of the factor by which the gradient has yet to fall. */
  double distance(Trial at, double firstNorm) {
    double wanted = byDefault ? Math.min(tolerance, DEFAULT_SHARE * firstNorm) : tolerance;
    // Past that the solve has gone on all the same, so some way must be left.
    return Math.max(
        1, StrictMath.log(norm.applyAsDouble(at) / Math.max(wanted, LEAST_SHARE * firstNorm)));
  }
}
