package dev.conjugo.compare.internal.campaign;

import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.Status;
import dev.conjugo.compare.internal.results.Instance;
import dev.conjugo.compare.internal.results.Measurement;
import java.util.concurrent.CancellationException;

/** Times one method on one problem, keeping code generation and compilation out of the figure. */
record Stopwatch(String name, Minimizer minimizer, RunSettings settings) {
  private static final int WARM_UP_ITERATIONS = 5;

  /** Past this, what the JIT or another process adds is small beside the run itself. */
  private static final double LONG_ENOUGH_SECONDS = 0.25;

  /** An untimed start of the solve, which generates the kernels that the timed runs will use. */
  void warmUp(Objective objective, double[] start) throws InterruptedException {
    long iterations = Math.min(WARM_UP_ITERATIONS, settings.maxIterations());
    requireFinished(
        minimizer.toBuilder().maxIterations(iterations).build().minimize(objective, start));
  }

  /**
   * The counts of the first solve, with the least time of its repeats. A failure is not repeated.
   */
  Measurement time(Instance instance, Objective objective, double[] start)
      throws InterruptedException {
    Result first = requireFinished(minimizer.minimize(objective, start));
    double least = first.seconds();
    double spent = least;
    for (int k = 1;
        k < settings.repeats() && first.converged() && spent < LONG_ENOUGH_SECONDS;
        k++) {
      Result again = requireFinished(minimizer.minimize(objective, start));
      spent += again.seconds();
      least = again.converged() ? Math.min(least, again.seconds()) : least;
    }
    return new Measurement(
        name,
        instance,
        first.status().id(),
        first.iterations(),
        first.evaluations(),
        least,
        first.f(),
        first.gradientNorm());
  }

  /** A solve stopped from outside says nothing about its method, so it must not be recorded. */
  static Result requireFinished(Result result) throws InterruptedException {
    if (Thread.interrupted() || result.status() == Status.INTERRUPTED) {
      throw new InterruptedException("The campaign was interrupted");
    }
    if (result.status() == Status.CANCELLED) {
      throw new CancellationException("The campaign was cancelled");
    }
    return result;
  }
}
