package dev.conjugo.bench.internal.compiler;

import dev.conjugo.Matrix;
import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.Solver;
import dev.conjugo.bench.internal.report.MarkdownTable;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** One model written in several ways, which take turns at the same iterations of pkt. */
final class Spellings {
  /** A frame whose gap each of the parts fills. */
  private record Model(String name, int n, String frame, List<String> parts) {}

  private static final List<Model> MODELS =
      List.of(
          new Model(
              "boundary",
              1_000_000,
              "sum(i=0..100: sum(j=0..100: sum(k=0..100: (z(i+1, j, k) - z(i, j, k))^2 + (z(i, j+1, k) - z(i, j, k))^2 + (z(i, j, k+1) - z(i, j, k))^2"
                  + " - y[1, 1]*z(i, j, k)))) over u[100, 100, 100] where z(i, j, k) = if(%s, 0, u[i, j, k])",
              List.of(
                  "i < 1 or j < 1 or k < 1 or i > 100 or j > 100 or k > 100",
                  "min(i, min(j, k)) < 1 or max(i, max(j, k)) > 100",
                  "max(abs(i - 50.5), max(abs(j - 50.5), abs(k - 50.5))) > 50")),
          new Model(
              "order of sums",
              1_000_000,
              "%s (u[i+1, j] - u[i, j])^2 + (u[i, j+1] - u[i, j])^2 + (u[i, j] - y[i, j])^2/999)) over u[1000, 1000]",
              List.of("sum(i=1..999: sum(j=1..999:", "sum(j=1..999: sum(i=1..999:")),
          new Model(
              "storage of a grid",
              1_000_000,
              "sum(i=1..999: sum(j=1..999: (z(i+1, j) - z(i, j))^2 + (z(i, j+1) - z(i, j))^2 + (z(i, j) - y[i, j])^2/999)) %s",
              List.of(
                  "over u[1000, 1000] where z(i, j) = u[i, j]",
                  "over u[1000, 1000] where z(i, j) = u[j, i]",
                  "where z(i, j) = x[1000*(i - 1) + j]")),
          new Model(
              "storage of a chain",
              900_000,
              "sum(i=1..299999: (sum(c=1..3: (z(i+1, c) - z(i, c) + y[i])^2) - 1)^2) %s",
              List.of(
                  "over r[300000, 3] where z(i, c) = r[i, c]",
                  "over r[3, 300000] where z(i, c) = r[c, i]",
                  "where z(i, c) = x[3*(i - 1) + c]")),
          new Model(
              "storage of a matrix",
              1000,
              "sum(r=1..1000: (sum(j=1..1000: %s*x[j]) - sin(r))^2)",
              List.of("y[r, j]", "y[j, r]")));

  private Spellings() {}

  static MarkdownTable measure(double secondsEach) {
    var table =
        new MarkdownTable(
            "Equal spellings: the best time of an evaluation under pkt",
            "Model",
            "Spelling",
            "ms",
            "Over the fastest");
    Matrix y = Matrix.dense(1000, 1000, new Random(1).doubles(1_000_000).toArray());
    Minimizer pkt = Minimizer.builder().method(Method.PKT).tolerance(0).maxIterations(20).build();
    for (Model model : MODELS) {
      List<Solver> solvers =
          model.parts.stream()
              .map(
                  part ->
                      pkt.prepare(
                          Objective.formula(model.frame.formatted(part)).with("y", y), model.n))
              .toList();
      try {
        double[] best = race(solvers, new double[model.n], secondsEach);
        double fastest = Arrays.stream(best).min().orElseThrow();
        for (int k = 0; k < best.length; k++) {
          table.row(
              model.name,
              model.parts.get(k),
              CompilerCommand.brief(1e3 * best[k]),
              CompilerCommand.brief(best[k] / fastest));
        }
      } finally {
        solvers.forEach(Solver::close);
      }
    }
    return table;
  }

  private static double[] race(List<Solver> solvers, double[] start, double seconds) {
    double[] best = new double[solvers.size()];
    Arrays.fill(best, Double.POSITIVE_INFINITY);
    for (double spent = 0; spent < seconds; ) {
      for (int k = 0; k < best.length; k++) {
        Result result = solvers.get(k).minimize(start);
        best[k] = Math.min(best[k], result.seconds() / (double) result.evaluations());
        spent += result.seconds();
      }
    }
    return best;
  }
}
