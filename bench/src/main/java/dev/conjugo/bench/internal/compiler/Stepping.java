package dev.conjugo.bench.internal.compiler;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.Solver;
import dev.conjugo.bench.internal.report.MarkdownTable;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.stream.IntStream;

/**
 * Implicit steps of the Allen-Cahn equation on 200 x 200 nodes, each with new data and a new dt.
 */
final class Stepping {
  private static final int P = 200;

  /** The solvers take turns of this many steps, so that a drift of the machine hits all alike. */
  private static final int TURN = 20;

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
    for (double diffusion : new double[] {1e-3, 1e-2, 1e-1}) {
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
      var runs = new LinkedHashMap<String, Run>();
      ways.forEach((name, way) -> runs.put(name, new Run(way)));
      for (int from = 0; from < steps; from += TURN) {
        for (Run run : runs.values()) {
          for (int step = from; step < Math.min(steps, from + TURN); step++) {
            run.take(step, step >= steps / 2);
          }
        }
      }
      double callback = runs.values().iterator().next().seconds.getAverage();
      runs.forEach(
          (name, run) ->
              table.row(
                  Double.toString(diffusion),
                  name,
                  run.algorithm,
                  CompilerCommand.brief(1e3 * run.seconds.getAverage()),
                  CompilerCommand.brief(100 * run.leads.getSum() / run.seconds.getSum()) + "%",
                  CompilerCommand.brief(callback / run.seconds.getAverage())));
    }
  }

  /** One solver's state, and its times in the later steps. */
  private final class Run {
    final Way way;
    final DoubleSummaryStatistics seconds = new DoubleSummaryStatistics();
    final DoubleSummaryStatistics leads = new DoubleSummaryStatistics();
    double[] u = IntStream.range(0, P * P).mapToDouble(Stepping::initial).toArray();
    String algorithm = "";

    Run(Way way) {
      this.way = way;
    }

    void take(int step, boolean late) {
      Result result = way.step(u, 0.1 + 0.05 * Math.sin(0.3 * step));
      if (!result.converged()) {
        throw new IllegalStateException(result.toString());
      }
      u = result.x();
      algorithm = result.algorithm();
      if (late) {
        seconds.accept(result.seconds());
        leads.accept(lead);
      }
    }
  }

  private static double initial(int k) {
    return 0.5 * Math.sin(Math.floorDiv(k, P) * 0.07) * Math.cos(k % P * 0.11)
        + 0.1 * Math.sin((double) k * k);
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
