package dev.conjugo.problems.internal;

import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import dev.conjugo.kernels.internal.numerics.workspace.PerVariable;
import java.util.Map;

/** The starts, bounds and boundary values of MINPACK-2, on grids of p by p inner nodes. */
final class Minpack {
  /** Newton's method reaches the last bit in half as many. */
  private static final int NEWTON_STEPS = 10;

  private interface Field {
    double at(int i, int j, int p);
  }

  private Minpack() {}

  static double[] torsionStart(int n) {
    return plane(n, Minpack::distance);
  }

  static Inputs torsionBounds(int n) {
    return within(
        PerVariable.of(plane(n, (i, j, p) -> -distance(i, j, p))),
        PerVariable.of(plane(n, Minpack::distance)));
  }

  static Inputs bearingBounds() {
    return within(PerVariable.of(0), BoundsAndPenalty.NONE.upper());
  }

  private static Inputs within(PerVariable lower, PerVariable upper) {
    return Inputs.of(Map.of()).under(BoundsAndPenalty.bounds(lower, upper));
  }

  static double[] bearingStart(int n) {
    return plane(n, (i, j, p) -> Math.max(StrictMath.sin(2 * Math.PI * i / (p + 1)), 0));
  }

  static double[] combustionStart(int n) {
    return plane(n, (i, j, p) -> 5.0 / 6 * Math.sqrt(distance(i, j, p)));
  }

  static double[] designStart(int n) {
    return plane(n, (i, j, p) -> -distance(i, j, p) * distance(i, j, p));
  }

  static double[] surfaceStart(int n) {
    double[] level = edge(n, true);
    double[] upright = edge(n, false);
    return plane(n, (i, j, p) -> (level[i] + upright[j]) / 2);
  }

  /** The height is even in X and in Y, so opposite edges are alike. */
  static Inputs enneperEdges(int n) {
    double[] level = edge(n, true);
    double[] upright = edge(n, false);
    return Inputs.of(Map.of("bottom", level, "top", level, "left", upright, "right", upright));
  }

  /** The planes are Re psi, Im psi, Ax and Ay; the middle two start at 0. */
  static double[] ginzburgStart(int n) {
    int nodes = n / 4;
    double s = Math.PI * Math.sqrt(8);
    double[] real =
        plane(
            nodes,
            (i, j, p) -> {
              double dip = StrictMath.sin(s * (i - 1) / p) * StrictMath.sin(s * (j - 1) / p);
              return 1 - dip * dip;
            });
    double height = 6 * Math.sqrt(3);
    double[] potential = plane(nodes, (i, j, p) -> 16 * Math.PI * (i - 1) / (p * height));
    double[] x = new double[n];
    System.arraycopy(real, 0, x, 0, nodes);
    System.arraycopy(potential, 0, x, 3 * nodes, nodes);
    return x;
  }

  private static double[] plane(int n, Field field) {
    int p = (int) Math.sqrt(n);
    double[] x = new double[n];
    for (int k = 0; k < n; k++) {
      x[k] = field.at(k % p + 1, k / p + 1, p);
    }
    return x;
  }

  private static double distance(int i, int j, int p) {
    return Math.min(Math.min(i, j), p + 1 - Math.max(i, j)) / (p + 1.0);
  }

  private static double[] edge(int n, boolean alongX) {
    double[] heights = new double[(int) Math.sqrt(n) + 2];
    for (int k = 0; k < heights.length; k++) {
      double along = k / (heights.length - 1.0) - 0.5;
      heights[k] = alongX ? enneper(along, 0.5) : enneper(0.5, along);
    }
    return heights;
  }

  /** u^2 - v^2, where x = u + u v^2 - u^3/3 and y = -v - u^2 v + v^3/3. */
  private static double enneper(double x, double y) {
    double u = x;
    double v = -y;
    for (int step = 0; step < NEWTON_STEPS; step++) {
      double first = u + u * v * v - u * u * u / 3 - x;
      double second = v + u * u * v - v * v * v / 3 + y;
      double height = u * u - v * v;
      double cross = 2 * u * v;
      double determinant = 1 - height * height - cross * cross;
      u -= ((1 + height) * first - cross * second) / determinant;
      v -= ((1 - height) * second - cross * first) / determinant;
    }
    return u * u - v * v;
  }
}
