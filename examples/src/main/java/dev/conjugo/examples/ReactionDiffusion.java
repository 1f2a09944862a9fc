package dev.conjugo.examples;

import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.Solver;
import java.util.Arrays;

/** A disc that shrinks under the Allen-Cahn equation, by implicit steps that are planned once. */
public final class ReactionDiffusion {
  /** An implicit step lowers the energy while staying near the last state. */
  private static final String STEP =
      """
      sum(i=1..p: sum(j=1..p: (u[i, j] - old[i, j])^2/(2*dt) + (u[i, j]^2 - 1)^2/4))
        + (width*p)^2/2*(sum(i=1..p-1: sum(j=1..p: (u[i+1, j] - u[i, j])^2))
                         + sum(i=1..p: sum(j=1..p-1: (u[i, j+1] - u[i, j])^2)))
      over u[p, p] where p = rows(old)
      """;

  static final double WIDTH = 0.03;
  static final double RADIUS = 0.35;

  /** The time reached, and the share of the unit square in which u is positive. */
  record State(double time, double area) {}

  private ReactionDiffusion() {}

  /** Takes the nodes on a side and the steps, both 200 by default. */
  public static void main(String[] args) {
    int side = args.length > 0 ? Integer.parseInt(args[0]) : 200;
    State end = run(side, args.length > 1 ? Integer.parseInt(args[1]) : 200);
    System.out.printf("At t = %.2f the disc's area is %.4f.%n", end.time, end.area);
  }

  static State run(int p, int steps) {
    double[] u = new double[p * p];
    Arrays.setAll(
        u,
        k ->
            Math.tanh((RADIUS - distance(Math.floorDiv(k, p), k % p, p)) / (WIDTH * Math.sqrt(2))));
    double time = 0;
    Objective step = Objective.formula(STEP).with("width", WIDTH);
    try (Solver solver = Minimizer.builder().build().prepare(step, p * p)) {
      for (int k = 0; k < steps; k++) {
        double dt = Math.min(0.2, 0.05 + 0.001 * k);
        Result result = solver.set("old", u, p, p).set("dt", dt).minimize(u);
        if (!result.converged()) {
          throw new IllegalStateException(result.message());
        }
        u = result.x();
        time += dt;
      }
    }
    return new State(time, (double) Arrays.stream(u).filter(value -> value > 0).count() / u.length);
  }

  private static double distance(int row, int column, int p) {
    return Math.hypot((row + 0.5) / p - 0.5, (column + 0.5) / p - 0.5);
  }
}
