package dev.conjugo.examples;

import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import java.util.stream.IntStream;

/**
 * A membrane that is clamped to a ring of radius 2 and pushed up by a ball of radius 1. It takes
 * the least energy among the shapes that lie above the ball.
 */
public final class Obstacle {
  /** On m by m nodes of the square that holds the ring. */
  private static final String ENERGY =
      """
      sum(i=1..m-1: sum(j=1..m: (u[i+1, j] - u[i, j])^2))/2
        + sum(i=1..m: sum(j=1..m-1: (u[i, j+1] - u[i, j])^2))/2
      over lower <= u[m, m] <= upper
      """;

  private Obstacle() {}

  /** Optionally takes the number of nodes along a side, 1000 by default. */
  public static void main(String[] args) {
    int m = args.length > 0 ? Integer.parseInt(args[0]) : 1000;
    System.out.println("Radius of contact: " + contactRadius(m));
  }

  static double contactRadius(int m) {
    int n = Math.multiplyExact(m, m);
    double h = 4.0 / (m - 1);
    double[] lower = new double[n];
    double[] upper = new double[n];
    for (int k = 0; k < n; k++) {
      int row = k / m;
      double r = Math.hypot(k % m * h - 2, row * h - 2);
      // From the ring outward both bounds stay 0, which fixes those nodes.
      if (r < 2) {
        lower[k] = r < 1 ? Math.sqrt(1 - r * r) : Double.NEGATIVE_INFINITY;
        upper[k] = Double.POSITIVE_INFINITY;
      }
    }
    Objective membrane =
        Objective.formula(ENERGY).with("m", m).with("lower", lower).with("upper", upper);
    Result result = Minimizer.builder().tolerance(1e-9).build().minimize(membrane);
    System.out.printf("In %.1f s: %s%n", result.seconds(), result);
    if (!result.converged()) {
      throw new IllegalStateException(result.message());
    }
    // A variable at its bound equals it exactly.
    double[] x = result.x();
    long touching = IntStream.range(0, n).filter(k -> lower[k] > 0 && x[k] == lower[k]).count();
    return h * Math.sqrt(touching / Math.PI);
  }
}
