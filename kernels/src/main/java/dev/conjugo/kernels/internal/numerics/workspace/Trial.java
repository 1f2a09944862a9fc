package dev.conjugo.kernels.internal.numerics.workspace;

/**
 * What one evaluation tells of the point x + step d, where the gradient is g. With p the gradient
 * at x, y is g - p, formed entry by entry.
 *
 * @param gg not finite if any entry of g is not
 * @param gMax the largest magnitude in g; meaningful only when gg is not NaN
 */
public record Trial(
    double step, double f, double gd, double gg, double gy, double yy, double gMax) {
  /** Only the value and the slope. The gradient counts as the largest that is finite. */
  static Trial partial(double step, double f, double gd) {
    return new Trial(step, f, gd, Double.MAX_VALUE, 0, 0, Double.MAX_VALUE);
  }

  public boolean isPartial() {
    return gg == Double.MAX_VALUE && gMax == Double.MAX_VALUE;
  }
}
