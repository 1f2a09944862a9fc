package dev.conjugo.internal.method;

/** The inner products after a step, from those that the passes measure. */
public record Products(
    double step, double gg, double pp, double gd, double pd, double dd, double gy, double yy) {
  public static Products of(double[] g, double[] p, double[] d, double step) {
    if (g.length != p.length || g.length != d.length) {
      throw new IllegalArgumentException("g, p and d must have the same length");
    }
    double[] y = new double[g.length];
    for (int i = 0; i < y.length; i++) {
      y[i] = g[i] - p[i];
    }
    return new Products(
        step, dot(g, g), dot(p, p), dot(g, d), dot(p, d), dot(d, d), dot(g, y), dot(y, y));
  }

  public double gp() {
    return gg - gy;
  }

  public double dy() {
    return gd - pd;
  }

  /** Powell's sign that successive gradients are far from orthogonal. */
  public boolean lostConjugacy() {
    return Math.abs(gp()) >= 0.2 * gg;
  }

  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }
}
