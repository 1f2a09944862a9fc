package dev.conjugo.internal.linesearch;

import dev.conjugo.kernels.internal.numerics.workspace.Trial;

/** Where two trials put the minimum along their line. */
final class Interpolation {
  private Interpolation() {}

  /** By how much the change of f from a to b exceeds that of a quadratic with their slopes. */
  static double excess(Trial a, Trial b) {
    return (b.f() - a.f()) - (b.step() - a.step()) * (a.gd() + b.gd()) / 2;
  }

  /** The model's minimiser, inside or outside the two; NaN if it has none. */
  static double minimiser(Trial a, Trial b, double noise) {
    if (a.step() > b.step()) {
      return minimiser(b, a, noise);
    }
    double width = b.step() - a.step();
    double scale = Math.max(Math.abs(a.gd()), Math.abs(b.gd()));
    double first = a.gd() / scale;
    double rise = b.gd() / scale - first;
    // Values that say no more than rounding are left out, which leaves the secant of the slopes.
    double bulge = Math.abs(excess(a, b)) <= 10 * noise ? 0 : excess(a, b) / width / scale;
    double power = rise / (rise / 2 + bulge);
    boolean steep = first < 0 && b.gd() > 0 && power > 3;
    return a.step() + width * (steep ? powerLaw(first, rise, power) : cubic(first, rise, bulge));
  }

  /** The zero of first + rise u^(power - 1). A cubic would only cut an overshoot to a third. */
  private static double powerLaw(double first, double rise, double power) {
    return StrictMath.pow(-first / rise, 1 / (power - 1));
  }

  /** The rising zero of first + rise u + 6 bulge u (1 - u), else the secant's. */
  private static double cubic(double first, double rise, double bulge) {
    double a = -6 * bulge;
    double b = rise + 6 * bulge;
    double root = Math.sqrt(b * b - 4 * a * first);
    double u = b > 0 ? -2 * first / (b + root) : (root - b) / (2 * a);
    return Double.isFinite(u) ? u : rise > 0 ? -first / rise : Double.NaN;
  }
}
