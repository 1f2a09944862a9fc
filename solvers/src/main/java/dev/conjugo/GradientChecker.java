package dev.conjugo;

import dev.conjugo.internal.gradientcheck.GradientAudit;
import dev.conjugo.internal.sum.Callbacks;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import java.util.concurrent.CancellationException;

/**
 * Checks an objective's gradient against differences of its value, at any number of variables.
 *
 * <p>It compares slopes along a few random directions, which takes about 30 evaluations. Where they
 * disagree, it bisects to as many as 8 wrong entries, at about 20 + 2 log2(n) evaluations each. The
 * points lie within 0.11 max(1, |x[i]|) of x in each variable; the objective may return NaN there.
 * The directions are the same on every run.
 *
 * <p>Check at a point with unequal, nonzero entries: many mistakes vanish at zero.
 */
public final class GradientChecker {
  private static final int USUAL_CAP = 600;

  private GradientChecker() {}

  /** Checks at x, which is never modified, with at most 600 evaluations. */
  public static GradientCheck check(Objective objective, double[] x) {
    return check(objective, x, USUAL_CAP);
  }

  /**
   * Checks at x, and reports what it knows by then if the evaluations run out. What the objective
   * throws is rethrown.
   *
   * @throws IllegalArgumentException if x is empty or not finite, or the cap is not positive
   * @throws CancellationException if the thread is interrupted
   */
  public static GradientCheck check(Objective objective, double[] x, int maxEvaluations) {
    requireUsable(x, maxEvaluations);
    String backend = System.getProperty("conjugo.backend", "auto");
    int threads = Integer.getInteger("conjugo.threads", Runtime.getRuntime().availableProcessors());
    try (Engine engine = Engines.open(backend, threads, x.length)) {
      Objective.CancellableCallback code = Callbacks.of(objective.subject(), engine);
      return GradientAudit.run(
          (point, gradient) -> {
            try {
              if (Thread.interrupted()) {
                throw new InterruptedException();
              }
              return code.evaluate(point, gradient, new Cancellation());
            } catch (InterruptedException e) {
              Thread.currentThread().interrupt();
              var stop = new CancellationException("The gradient check was interrupted");
              stop.initCause(e);
              throw stop;
            }
          },
          x,
          maxEvaluations);
    }
  }

  private static void requireUsable(double[] x, int maxEvaluations) {
    if (maxEvaluations < 1) {
      throw new IllegalArgumentException(
          "The evaluation budget must be at least 1, not " + maxEvaluations);
    }
    if (x.length == 0) {
      throw new IllegalArgumentException("The point has no variables");
    }
    for (int i = 0; i < x.length; i++) {
      if (!Double.isFinite(x[i])) {
        throw new IllegalArgumentException("The point must be finite, but x[" + i + "] is " + x[i]);
      }
    }
  }
}
