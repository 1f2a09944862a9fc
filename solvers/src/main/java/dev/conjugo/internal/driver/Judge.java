package dev.conjugo.internal.driver;

import dev.conjugo.internal.gradientcheck.Findings;
import dev.conjugo.internal.gradientcheck.GradientAudit;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.workspace.BoundCallback;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.Trial;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/** Turns the reason that the iteration stopped into the verdict on the best point. */
record Judge(Settings settings, Counters counters, BoundObjective objective, Engine engine) {
  private static final int AUDIT_EVALUATIONS = 100;

  Verdict verdict(Termination stop, Trial best, double[] x) {
    Termination reason =
        stop != Termination.ABORTED && settings.criteria().converged(best)
            ? Termination.CONVERGED
            : stop;
    Findings audit = reason.isStall() ? audit(x) : null;
    if (audit != null
        && audit.verdict() == Findings.Verdict.WRONG
        && reason != Termination.NOT_SMOOTH) {
      reason = Termination.BAD_GRADIENT;
    }
    String message = Messages.of(reason, settings.criteria(), settings.budget(), best, x);
    return new Verdict(reason, audit == null ? message : message + " " + audit.message());
  }

  /** Checks a callback's gradient, if the budgets and the memory allow. */
  private @Nullable Findings audit(double[] x) {
    if (!(objective instanceof BoundCallback callback)) {
      return null;
    }
    ToDoubleBiFunction<double[], double[]> function = callback.function().apply(engine);
    try {
      engine.requireMemory(3L * Double.BYTES * x.length);
      return GradientAudit.run(
          (at, gradient) -> {
            counters.permitEvaluation();
            return function.applyAsDouble(at, gradient);
          },
          x,
          (int)
              Math.min(
                  AUDIT_EVALUATIONS, settings.budget().evaluations() - counters.evaluations()));
    } catch (RuntimeException e) {
      // The check strays from the solve's path, and its failure must not cost the result.
      return null;
    }
  }
}
