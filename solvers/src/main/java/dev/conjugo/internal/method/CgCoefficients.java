package dev.conjugo.internal.method;

/** The direction -theta g + beta d. */
public record CgCoefficients(double theta, double beta) {
  public static final CgCoefficients STEEPEST = new CgCoefficients(1, 0);

  public double slope(Products p) {
    return -theta * p.gg() + beta * p.gd();
  }

  public double lengthSquared(Products p) {
    return theta * theta * p.gg() - 2 * theta * beta * p.gd() + beta * beta * p.dd();
  }
}
