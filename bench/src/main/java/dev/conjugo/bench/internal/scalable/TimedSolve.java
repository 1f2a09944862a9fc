package dev.conjugo.bench.internal.scalable;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.Status;
import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.VectorCodeCheck;
import dev.conjugo.bench.internal.problem.Workload;
import java.time.Duration;

/**
 * One method's timed solve.
 *
 * @param status "converged" only if the scalar backend confirms it; else why it ended
 * @param warm whether all its loops ran in vector code
 */
record TimedSolve(String status, double seconds, long iterations, boolean warm) {
  static final String CONVERGED = "converged";

  /** Stopped once it had taken longer than a method that converged. */
  private static final String OVERTAKEN = "overtaken";

  private static final double WARM_UP_SECONDS = 3;
  private static final double WARM_UP_SOLVE_SECONDS = 0.15;

  /** Solves are repeated for this long, and the fastest counts. */
  private static final double REPEAT_SECONDS = 0.25;

  /**
   * @param allowed the seconds for one solve: the limit, or less if another method needed less
   */
  static TimedSolve of(Workload workload, Method method, double allowed, double limit) {
    Objective objective = workload.objective();
    double[] start = workload.start();
    Minimizer brief = minimizer(workload, method, Math.min(WARM_UP_SOLVE_SECONDS, 2 * allowed));
    VectorCodeCheck.repeatUntilWarm(
        WARM_UP_SECONDS, () -> {}, () -> brief.minimize(objective, start));

    Minimizer minimizer = minimizer(workload, method, allowed);
    var check = new VectorCodeCheck();
    Result best = minimizer.minimize(objective, start);
    boolean warm = check.isWarm();
    for (double spent = best.seconds(); spent < REPEAT_SECONDS; ) {
      check = new VectorCodeCheck();
      Result again = minimizer.minimize(objective, start);
      spent += again.seconds();
      if (again.converged() == best.converged()
          ? again.seconds() < best.seconds()
          : again.converged()) {
        best = again;
        warm = check.isWarm();
      }
    }
    return new TimedSolve(
        status(workload, best, allowed < limit), best.seconds(), best.iterations(), warm);
  }

  private static String status(Workload workload, Result result, boolean shortened) {
    if (result.converged()) {
      return workload.confirms(workload.gradientNorm(result.x())) ? CONVERGED : "wrong";
    }
    return shortened && result.status() == Status.TIME_LIMIT ? OVERTAKEN : result.status().id();
  }

  private static Minimizer minimizer(Workload workload, Method method, double seconds) {
    return Minimizer.builder()
        .method(method)
        .tolerance(workload.tolerance())
        .timeLimit(Duration.ofNanos((long) (seconds * 1e9)))
        .build();
  }

  boolean solved() {
    return status.equals(CONVERGED);
  }

  @Override
  public String toString() {
    String time = Numbers.rounded(1e3 * seconds);
    String text =
        solved() ? time + " (" + iterations + ")" : status.equals(OVERTAKEN) ? "> " + time : status;
    return text + (warm || !(solved() || status.equals(OVERTAKEN)) ? "" : " ~");
  }
}
