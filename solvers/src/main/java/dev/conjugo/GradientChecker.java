package dev.conjugo;

import dev.conjugo.internal.driver.EngineChoice;
import dev.conjugo.internal.gradientcheck.Findings;
import dev.conjugo.internal.gradientcheck.GradientAudit;
import dev.conjugo.internal.gradientcheck.Neighbourhood;
import dev.conjugo.internal.objective.CallMonitor;
import dev.conjugo.internal.objective.ConstrainedSpec;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import java.util.List;
import java.util.Optional;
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
 *
 * <p>It first tests that the two functions of each {@link Matrix#operator operator} are transposes.
 *
 * <p>With bounds, the check moves away from them as far as it needs to, and evaluates only within
 * them. It leaves out fixed variables and the L1 penalty.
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
    try (Engine engine = new EngineChoice(null, null).open()) {
      ConstrainedSpec spec = objective.spec(null);
      BoundsAndPenalty constraints = spec.constraints(x.length);
      Optional<String> wrong = spec.smooth().wrongTranspose();
      if (wrong.isPresent()) {
        return new GradientCheck(
            GradientCheck.Verdict.WRONG, wrong.get(), List.of(), Double.POSITIVE_INFINITY, 0);
      }
      var monitor = CallMonitor.none();
      monitor.differencing().keepWithin(constraints);
      var callback = spec.smooth().asCallback(engine, monitor);
      return checkOf(
          GradientAudit.run(
              (point, gradient) -> {
                if (Thread.currentThread().isInterrupted()) {
                  throw new CancellationException("The gradient check was interrupted");
                }
                return callback.evaluateUnchecked(point, gradient);
              },
              Neighbourhood.of(x, constraints),
              maxEvaluations));
    }
  }

  private static GradientCheck checkOf(Findings found) {
    return new GradientCheck(
        GradientCheck.Verdict.valueOf(found.verdict().name()),
        found.message(),
        found.wrong().stream()
            .map(c -> new GradientCheck.Component(c.index(), c.claimed(), c.estimated()))
            .toList(),
        found.resolution(),
        found.evaluations());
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
