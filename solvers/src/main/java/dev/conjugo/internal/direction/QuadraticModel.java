package dev.conjugo.internal.direction;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * m(p) = g'p + p'Hp/2, to be minimised within a ball (Moré and Sorensen 1983). H is reduced to
 * tridiagonal form once, after which each shift of its diagonal is tried in O(n).
 */
final class QuadraticModel {
  /** A step and the change of the model along it. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Step(double[] p, double length, double change) {
    double largest() {
      return QuadraticModel.largest(p);
    }
  }

  /** In shares of H's size: a shift that is rounding, and curvature that is surely negative. */
  private static final double LEAST_SHIFT = 1e-15;

  private static final double NEGATIVE = 1e-9;

  private final int n;

  /** Row k holds the unit vector of Householder's k-th reflection, or zeros. */
  private final double[][] reflections;

  private final double[] diagonal;
  private final double[] below;
  private final double[] gradient;
  private final double size;

  /** Overwrites both arguments. */
  QuadraticModel(double[] g, double[][] h) {
    n = g.length;
    reflections = new double[n][n];
    diagonal = new double[n];
    below = new double[n];
    gradient = g;
    double largest = Double.MIN_NORMAL / LEAST_SHIFT;
    for (int k = 0; k < n; k++) {
      diagonal[k] = h[k][k];
      if (k + 1 < n) {
        below[k] = eliminate(h, k);
        reflect(k, gradient);
      }
      largest = Math.max(largest, Math.abs(diagonal[k]) + 2 * Math.abs(below[k]));
    }
    size = largest;
  }

  boolean hasNegativeCurvature() {
    return solve(NEGATIVE * size, gradient) == null;
  }

  /** The minimiser within this radius, to a tenth of the radius. */
  Step minimiser(double radius) {
    double[] g = gradient.clone();
    boolean indefinite = hasNegativeCurvature();
    for (int i = 0; indefinite && i < n; i++) {
      // At a saddle g has no part along the way down. A trace of one lets the shift find it.
      g[i] += 1e-3 * NEGATIVE * size * radius * StrictMath.sin(1.0 + i);
    }
    double low = LEAST_SHIFT * size;
    double[] p = solve(low, g);
    if (p != null && norm(p) <= radius) {
      return step(p);
    }
    double high = 2 * size + norm(g) / radius;
    p = Objects.requireNonNullElse(solve(high, g), new double[n]);
    while (norm(p) < 0.9 * radius && high > low * (1 + 1e-15)) {
      double shift = Math.sqrt(low) * Math.sqrt(high);
      double[] longer = solve(shift, g);
      if (shift <= low || shift >= high) {
        break;
      } else if (longer != null && norm(longer) <= radius) {
        high = shift;
        p = longer;
      } else {
        low = shift;
      }
    }
    return step(p);
  }

  private Step step(double[] p) {
    double change = 0;
    for (int i = 0; i < n; i++) {
      change +=
          p[i] * (gradient[i] + diagonal[i] * p[i] / 2 + (i + 1 < n ? below[i] * p[i + 1] : 0));
    }
    for (int k = n - 2; k >= 0; k--) {
      reflect(k, p);
    }
    return new Step(p, norm(p), change);
  }

  /**
   * Minus the inverse of the shifted matrix times g, by L D L'; null unless it is positive
   * definite.
   */
  private double @Nullable [] solve(double shift, double[] g) {
    double[] pivots = new double[n];
    double[] p = new double[n];
    for (int i = 0; i < n; i++) {
      double multiplier = i == 0 ? 0 : below[i - 1] / pivots[i - 1];
      pivots[i] = diagonal[i] + shift - (i == 0 ? 0 : multiplier * below[i - 1]);
      if (!(pivots[i] > 0)) {
        return null;
      }
      p[i] = -g[i] - (i == 0 ? 0 : multiplier * p[i - 1]);
    }
    for (int i = n - 1; i >= 0; i--) {
      p[i] = (p[i] - (i + 1 < n ? below[i] * p[i + 1] : 0)) / pivots[i];
    }
    return p;
  }

  /**
   * Reflects the rows and columns after k so that row k has one entry among them, and gives that.
   */
  private double eliminate(double[][] h, int k) {
    double[] u = reflections[k];
    System.arraycopy(h[k], k + 1, u, k + 1, n - k - 1);
    double entry = -Math.copySign(norm(u), u[k + 1]);
    if (entry == 0) {
      return 0;
    }
    u[k + 1] -= entry;
    double length = norm(u);
    Arrays.setAll(u, i -> u[i] / length);
    double[] w = new double[n];
    for (int i = k + 1; i < n; i++) {
      w[i] = dot(h[i], u, k + 1);
    }
    double uw = dot(u, w, k + 1);
    Arrays.setAll(w, i -> 2 * (w[i] - uw * u[i]));
    for (int i = k + 1; i < n; i++) {
      for (int j = k + 1; j < n; j++) {
        h[i][j] -= u[i] * w[j] + w[i] * u[j];
      }
    }
    return entry;
  }

  private void reflect(int k, double[] v) {
    double twice = 2 * dot(reflections[k], v, k + 1);
    for (int i = k + 1; i < n; i++) {
      v[i] -= twice * reflections[k][i];
    }
  }

  private static double dot(double[] a, double[] b, int from) {
    double sum = 0;
    for (int i = from; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  private static double largest(double[] v) {
    double largest = 0;
    for (double entry : v) {
      largest = Math.max(largest, Math.abs(entry));
    }
    return largest;
  }

  /** Scaled, since the squares could overflow or vanish. */
  private static double norm(double[] v) {
    double largest = largest(v);
    double sum = 0;
    for (double entry : v) {
      sum += largest == 0 ? 0 : (entry / largest) * (entry / largest);
    }
    return largest * Math.sqrt(sum);
  }
}
