package dev.conjugo.examples;

import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Progress;
import dev.conjugo.Result;
import java.util.Arrays;

/**
 * The elastic torsion of a bar with a unit square section. Prandtl's stress function v is zero on
 * the edge and minimises the integral of |grad v|^2/2 - 2 v. Twice its own integral is the
 * section's torsion constant.
 */
public final class Torsion {
  /** On m by m inner nodes, per unit area of a cell: the gradient is the equation's residual. */
  private static final String ENERGY =
      """
      (m + 1)^2/2*(
          sum(i=1..m: sum(j=1..m-1: (v[i, j+1] - v[i, j])^2))
        + sum(i=1..m-1: sum(j=1..m: (v[i+1, j] - v[i, j])^2))
        + sum(k=1..m: v[k, 1]^2 + v[k, m]^2 + v[1, k]^2 + v[m, k]^2))  # links to the edge
      - 2*sum(i=1..m: sum(j=1..m: v[i, j]))
      over v[m, m]
      """;

  private Torsion() {}

  /** Optionally takes the number of nodes along a side, 1000 by default. */
  public static void main(String[] args) {
    int m = args.length > 0 ? Integer.parseInt(args[0]) : 1000;
    System.out.println("Torsion constant: " + constant(m));
  }

  static double constant(int m) {
    Result result =
        Minimizer.builder()
            .tolerance(1e-3)
            .observer(Torsion::report)
            .build()
            .minimize(Objective.formula(ENERGY).with("m", m));
    System.out.printf("In %.1f s: %s%n", result.seconds(), result);
    if (!result.converged()) {
      throw new IllegalStateException(result.message());
    }
    return 2 * Arrays.stream(result.x()).sum() / Math.pow(m + 1, 2);
  }

  private static void report(Progress progress) {
    if (progress.iteration() % 250 == 0) {
      System.out.printf("%5d  residual %.1e%n", progress.iteration(), progress.gradientNorm());
    }
  }
}
