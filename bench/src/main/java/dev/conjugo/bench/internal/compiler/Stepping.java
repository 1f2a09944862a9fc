package dev.conjugo.bench.internal.compiler;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.Solver;
import dev.conjugo.bench.internal.report.MarkdownTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;

/**
 * Implicit steps of the Allen-Cahn equation on 200 x 200 nodes, each with new data and a new dt.
 */
final class Stepping {
  private static final int P = 200;
  private static final Objective STEP =
      Objective.formula(
          """
          sum(i=1..p: sum(j=1..p: (u[i, j] - old[i, j])^2/(2*dt) + (u[i, j]^2 - 1)^2/4))
            + c/2*(sum(i=1..p-1: sum(j=1..p: (u[i+1, j] - u[i, j])^2)) + sum(i=1..p: sum(j=1..p-1: (u[i, j+1] - u[i, j])^2)))
          over u[p, p] where p = rows(old)
          """);

  private interface Way {
    Result step(double[] old, double dt);
  }

  /** The seconds that the present solve has taken before its first iteration. */
  private double lead;

  private Stepping() {}

  static MarkdownTable measure(int steps) {
    var table =
        new MarkdownTable(
            "Time stepping: a step of the later half of " + steps,
            "Diffusion",
            "Solver",
            "Method",
            "ms",
            "Before the first iteration",
            "The callback's time over this");
    for (double diffusion : new double[] {1e-3, 1e-2}) {
      new Stepping().compare(diffusion, steps, table);
    }
    return table;
  }

  private void compare(double diffusion, int steps, MarkdownTable table) {
    double c = diffusion * P * P;
    Minimizer auto =
        Minimizer.builder()
            .observer(at -> lead = at.iteration() == 0 ? at.seconds() : lead)
            .build();
    Minimizer lbfgs = auto.toBuilder().method(Method.LBFGS).build();
    try (Solver solver = auto.prepare(STEP.with("c", c), P * P)) {
      var ways = new LinkedHashMap<String, Way>();
      ways.put(
          "callback",
          (old, dt) -> lbfgs.minimize(Objective.of((u, g) -> energy(u, g, old, dt, c)), old));
      ways.put(
          "fresh",
          (old, dt) -> auto.minimize(STEP.with("c", c).with("old", old, P, P).with("dt", dt), old));
      ways.put("prepared", (old, dt) -> solver.set("old", old, P, P).set("dt", dt).minimize(old));
      var times = new ArrayList<Double>();
      ways.forEach(
          (name, way) -> {
            Late late = run(way, steps);
            times.add(late.seconds);
            table.row(
                Double.toString(diffusion),
                name,
                late.algorithm,
                CompilerCommand.brief(1e3 * late.seconds),
                CompilerCommand.brief(100 * late.lead / late.seconds) + "%",
                CompilerCommand.brief(times.get(0) / late.seconds));
          });
    }
  }

  /** Means over the later steps. */
  private record Late(double seconds, double lead, String algorithm) {}

  private Late run(Way way, int steps) {
    double[] u = new double[P * P];
    Arrays.setAll(
        u,
        k ->
            0.5 * Math.sin(Math.floorDiv(k, P) * 0.07) * Math.cos(k % P * 0.11)
                + 0.1 * Math.sin((double) k * k));
    var late = new Late(0, 0, "");
    for (int step = 0; step < steps; step++) {
      Result result = way.step(u, 0.1 + 0.05 * Math.sin(0.3 * step));
      if (!result.converged()) {
        throw new IllegalStateException(result.toString());
      }
      u = result.x();
      double share = step < steps / 2 ? 0 : 1.0 / (steps - Math.floorDiv(steps, 2));
      late =
          new Late(
              late.seconds + share * result.seconds(),
              late.lead + share * lead,
              result.algorithm());
    }
    return late;
  }

  private static double energy(double[] u, double[] g, double[] old, double dt, double c) {
    double f = 0;
    for (int i = 0; i < P; i++) {
      for (int j = 0, k = i * P; j < P; j++, k++) {
        double change = u[k] - old[k];
        double well = u[k] * u[k] - 1;
        double down = i + 1 < P ? u[k + P] - u[k] : 0;
        double right = j + 1 < P ? u[k + 1] - u[k] : 0;
        double back = (i > 0 ? u[k] - u[k - P] : 0) + (j > 0 ? u[k] - u[k - 1] : 0);
        f += change * change * (0.5 / dt) + well * well / 4 + c / 2 * (down * down + right * right);
        g[k] = change * (1 / dt) + well * u[k] + c * (back - down - right);
      }
    }
    return f;
  }
}
