package dev.conjugo.bench.internal.suite;

import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;

/** The probe pass, fused by hand in scalar Java. The JIT keeps its sums in registers. */
final class ScalarProbes {
  /** Evaluates at x + step d, where p is the gradient at x. */
  interface Probe {
    Trial at(double step, double[] x, double[] d, double[] p);
  }

  private ScalarProbes() {}

  static Probe of(String problem) {
    return switch (problem) {
      case "ext-rosenbrock" -> ScalarProbes::rosenbrock;
      case "ext-beale" -> ScalarProbes::beale;
      case "engval1" -> ScalarProbes::engval1;
      case "raydan-2" -> ScalarProbes::raydan2;
      default -> throw Unmeasured.unavailable(problem + " has no hand-written probe.");
    };
  }

  private static Trial rosenbrock(double step, double[] x, double[] d, double[] p) {
    var sums = new Sums();
    for (int i = 0; i < x.length - 1; i += 2) {
      double u = x[i] + step * d[i];
      double a = x[i + 1] + step * d[i + 1] - u * u;
      double b = 1 - u;
      sums.f += 100 * a * a + b * b;
      sums.add(-400 * u * a - 2 * b, d[i], p[i]);
      sums.add(200 * a, d[i + 1], p[i + 1]);
    }
    return new Trial(step, sums.f, sums.gd, sums.gg, sums.gy, sums.yy, sums.gMax);
  }

  private static Trial beale(double step, double[] x, double[] d, double[] p) {
    var sums = new Sums();
    for (int i = 0; i < x.length - 1; i += 2) {
      double u = x[i] + step * d[i];
      double v = x[i + 1] + step * d[i + 1];
      double a = 1.5 - u * (1 - v);
      double b = 2.25 - u * (1 - v * v);
      double c = 2.625 - u * (1 - v * v * v);
      sums.f += a * a + b * b + c * c;
      sums.add(-2 * (a * (1 - v) + b * (1 - v * v) + c * (1 - v * v * v)), d[i], p[i]);
      sums.add(2 * u * (a + v * (2 * b + 3 * c * v)), d[i + 1], p[i + 1]);
    }
    return new Trial(step, sums.f, sums.gd, sums.gg, sums.gy, sums.yy, sums.gMax);
  }

  private static Trial engval1(double step, double[] x, double[] d, double[] p) {
    var sums = new Sums();
    int last = x.length - 1;
    double u = x[0] + step * d[0];
    double left = 0;
    for (int i = 0; i < last; i++) {
      double next = x[i + 1] + step * d[i + 1];
      double right = u * u + next * next;
      sums.f += right * right - 4 * u + 3;
      sums.add(4 * u * (left + right) - 4, d[i], p[i]);
      left = right;
      u = next;
    }
    sums.add(4 * u * left, d[last], p[last]);
    return new Trial(step, sums.f, sums.gd, sums.gg, sums.gy, sums.yy, sums.gMax);
  }

  private static Trial raydan2(double step, double[] x, double[] d, double[] p) {
    var sums = new Sums();
    for (int i = 0; i < x.length; i++) {
      double u = x[i] + step * d[i];
      double e = Math.exp(u);
      sums.f += e - u;
      sums.add(e - 1, d[i], p[i]);
    }
    return new Trial(step, sums.f, sums.gd, sums.gg, sums.gy, sums.yy, sums.gMax);
  }

  private static final class Sums {
    double f;
    double gd;
    double gg;
    double gy;
    double yy;
    double gMax;

    void add(double g, double d, double p) {
      double y = g - p;
      gd += g * d;
      gg += g * g;
      gy += g * y;
      yy += y * y;
      // Math.max is several times slower, for the sake of NaN and -0.
      if (Math.abs(g) > gMax) {
        gMax = Math.abs(g);
      }
    }
  }
}
