package dev.conjugo.cli.internal.selftest;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.Status;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.kernels.BackendException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/** Whole solves of built-in problems, each twice, with a check of its answer on the host. */
final class SolveTimings {
  static final List<Job> FEW =
      List.of(new Job("engval1", Method.PKT), new Job("torsion", Method.AUTO));

  /** Between them they use every kind of kernel but the dense matrix. The slowest come last. */
  static final List<Job> MANY =
      List.of(
          new Job("torsion", Method.AUTO),
          new Job("ext-rosenbrock", Method.PKT),
          new Job("ext-rosenbrock", Method.AUTO),
          new Job("engval1", Method.BFGS_CG),
          new Job("engval1", Method.AUTO),
          new Job("surface", Method.AUTO),
          new Job("denoise", Method.AUTO),
          new Job("bounded-torsion", Method.AUTO),
          new Job("mesh", Method.AUTO),
          new Job("sparse-logistic", Method.AUTO));

  private static final String ROW = "%-8s %-16s %-8s %9s %9s %11s  %s";

  /**
   * Sums in another order may move f, and a gradient's size beside the tolerance, by this share.
   */
  private static final double VALUE_ROUNDING = 1e-9;

  private static final double GRADIENT_ROUNDING = 1e-2;

  record Job(String problem, Method method) {}

  private record Row(String backend, Job job) {}

  private final Minimizer settings;
  private final List<String> backends;
  private final Duration limit;
  private final Report out;

  /** The time of each row for a variable, at the last size that it ran. */
  private final Map<Row, Double> paces = new HashMap<>();

  /** No solve may take longer than the limit. */
  SolveTimings(Minimizer settings, List<String> backends, Duration limit, Report out) {
    this.settings = settings;
    this.backends = backends;
    this.limit = limit;
    this.out = out;
  }

  /** At the largest even square up to this size, which suits grids and pairs alike. */
  void write(List<Job> jobs, int size) {
    int side = (int) Math.sqrt(size) / 2 * 2;
    int n = side * side;
    out.line("");
    out.line("Solves at n = %d, each cut off after %d s at most", n, limit.toSeconds());
    out.line(
        ROW, "backend", "problem", "method", "first (s)", "again (s)", "evaluations", "status");
    for (Job job : jobs) {
      for (String backend : backends) {
        var row = new Row(backend, job);
        String name =
            "%s with %s on %s at n = %s".formatted(job.problem, job.method.id(), backend, n);
        if (n * paces.getOrDefault(row, 0.0) >= out.secondsLeft()) {
          out.line(
              ROW, backend, job.problem, job.method.id(), "", "", "", "left out for lack of time");
          continue;
        }
        out.begin(name);
        try {
          time(row, n, name);
        } catch (BackendException | OutOfMemoryError failure) {
          out.failure(name + ": " + failure.getMessage());
        }
      }
    }
  }

  private void time(Row row, int n, String name) {
    double start = out.seconds();
    TestProblem problem = TestProblem.builtIn(row.job.problem).at(n);
    Objective objective = problem.objective();
    double making = out.seconds() - start;
    Minimizer minimizer =
        settings.toBuilder()
            .backend(row.backend)
            .method(row.job.method)
            .tolerance(problem.tolerance())
            .timeLimit(
                Duration.ofMillis(
                    Math.max(1, Math.min(limit.toMillis(), (long) (1e3 * out.secondsLeft() / 3)))))
            .build();
    double first = secondsOf(() -> minimizer.minimize(objective, problem.start(n))).seconds;
    Timed again = secondsOf(() -> minimizer.minimize(objective, problem.start(n)));
    paces.put(row, (making + 2 * again.seconds) / n);
    Result result = again.result;
    out.line(
        ROW,
        row.backend,
        row.job.problem,
        row.job.method.id(),
        text(first),
        text(again.seconds),
        result.evaluations(),
        result.status().id());

    Result onHost =
        minimizer.toBuilder()
            .backend("scalar")
            .method(Method.PKT)
            .maxIterations(0)
            .build()
            .minimize(objective, result.x());
    if (!(Math.abs(result.f() - onHost.f()) <= VALUE_ROUNDING * (1 + Math.abs(onHost.f())))) {
      out.failure("%s: f is %s, but %s on scalar".formatted(name, result.f(), onHost.f()));
    } else if (result.status() != Status.TIME_LIMIT
        && !(onHost.gradientNorm() <= (1 + GRADIENT_ROUNDING) * problem.tolerance())) {
      out.failure("%s: the gradient is still %s on scalar".formatted(name, onHost.gradientNorm()));
    }
  }

  private record Timed(Result result, double seconds) {}

  private Timed secondsOf(Supplier<Result> solve) {
    double start = out.seconds();
    Result result = solve.get();
    return new Timed(result, out.seconds() - start);
  }

  private static String text(double seconds) {
    return String.format(Locale.ROOT, "%.3f", seconds);
  }
}
