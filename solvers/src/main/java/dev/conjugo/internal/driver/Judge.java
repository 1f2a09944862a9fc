package dev.conjugo.internal.driver;

import dev.conjugo.internal.gradientcheck.AuditedCallback;
import dev.conjugo.internal.gradientcheck.Findings;
import dev.conjugo.internal.gradientcheck.GradientAudit;
import dev.conjugo.internal.gradientcheck.Neighbourhood;
import dev.conjugo.internal.objective.CallMonitor;
import dev.conjugo.internal.objective.ObjectiveSpec;
import dev.conjugo.kernels.internal.numerics.workspace.BoundCallback;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Optional;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/** Turns the reason that the iteration stopped into a verdict, auditing a callback if in doubt. */
final class Judge {
  private static final int AUDIT_EVALUATIONS = 100;

  private final Settings settings;
  private final Counters counters;
  private final BoundObjective objective;
  private final ObjectiveSpec spec;
  private final CallMonitor monitor;
  private final Workspace workspace;
  private final Descent descent;

  private @Nullable Findings audit;
  private Optional<String> wrongTranspose = Optional.empty();
  private boolean atMinimum;

  /** Of a gradient from differences at the best point; NaN unless it has been measured. */
  private double gradientError = Double.NaN;

  /** How the objective's own precision keeps it from the tolerance, if it does. */
  private @Nullable String imprecision;

  Judge(
      Settings settings,
      Counters counters,
      BoundObjective objective,
      ObjectiveSpec spec,
      CallMonitor monitor,
      Descent descent) {
    this.spec = spec;
    this.settings = settings;
    this.counters = counters;
    this.objective = objective;
    this.monitor = monitor;
    workspace = descent.workspace();
    this.descent = descent;
  }

  /** Audits if the stop calls for it, and tells whether that met a lower point to go on from. */
  boolean findsLowerPoint(Termination stop) {
    if (stop.isStall() || stop == Termination.CONVERGED || stop == Termination.RELATIVE_GRADIENT) {
      wrongTranspose = spec.wrongTranspose();
    }
    atMinimum = stop == Termination.ROUNDING_LIMIT && isAtMinimum();
    if (objective instanceof BoundCallback callback && monitor.differencing().isInUse()) {
      if (stop.isStall() || stop == Termination.CONVERGED) {
        measureDifferences(callback);
      }
    } else if (objective instanceof BoundCallback callback
        && (stop.isStall() || restsOnUnwrittenEntries(stop))) {
      try {
        audit(callback, stop);
      } catch (RuntimeException e) {
        // The audit strays from the solve's path, and its failure must not cost the result.
        return false;
      }
      return descent.best().wasPassedOver();
    }
    return false;
  }

  private boolean isAtMinimum() {
    try {
      return descent.isAtMinimum();
    } catch (Stop spent) {
      return false;
    }
  }

  private void measureDifferences(BoundCallback callback) {
    try {
      gradientError = monitor.differencing().error(withinBudget(callback), descent.best().copyX());
    } catch (Stop spent) {
      gradientError = Double.NaN;
    }
  }

  private ToDoubleBiFunction<double[], double[]> withinBudget(BoundCallback callback) {
    ToDoubleBiFunction<double[], double[]> code = callback.function().apply(workspace.engine());
    return (at, gradient) -> {
      counters.permitEvaluation();
      return code.applyAsDouble(at, gradient);
    };
  }

  /** Such a gradient proves nothing that lies within its own error. */
  private Verdict verdictOnDifferences(Termination reason, Trial best, Messages messages) {
    double tolerance = settings.criteria().tolerance();
    double error =
        gradientError * (settings.criteria().euclidean() ? Math.sqrt(workspace.size()) : 1);
    String precision = Messages.differences(error);
    if (reason == Termination.CONVERGED && error <= tolerance) {
      return new Verdict(reason, messages.of(reason) + precision);
    }
    if (reason == Termination.CONVERGED
        || reason == Termination.BAD_GRADIENT
        || (reason.isStall() && best.gMax() <= 100 * error)) {
      return new Verdict(Termination.ROUNDING_LIMIT, messages.beyondDifferences() + precision);
    }
    return new Verdict(reason, messages.of(reason));
  }

  private void audit(BoundCallback callback, Termination stop) {
    workspace.engine().requireMemory(6L * Double.BYTES * workspace.size());
    Trial best = descent.best().trial();
    var function =
        new AuditedCallback(withinBudget(callback), monitor.unwrittenEntry().isPresent(), best);
    var around = Neighbourhood.of(descent.best().copyX(), objective.constraints());
    audit =
        GradientAudit.run(
            function,
            around,
            (int)
                Math.min(
                    AUDIT_EVALUATIONS, settings.budget().evaluations() - counters.evaluations()));
    // The audit measures only the smooth part.
    if (!isWrong() && objective.constraints().isNone()) {
      function.showLowest(descent.best()::offer);
    }
    // An error that is too small for the audit to see can still stall a search near the minimum.
    boolean slight =
        isWrong()
            ? function.isApproximate(around, audit.wrong())
            : function.isNearlyStationary(best);
    if (slight && function.isSinglePrecision()) {
      imprecision = Messages.SINGLE_PRECISION;
    } else if (slight && (isWrong() || stop == Termination.BAD_GRADIENT)) {
      imprecision = Messages.APPROXIMATE_GRADIENT;
    }
  }

  Verdict verdict(Termination stop, Trial best, double[] x) {
    if (wrongTranspose.isPresent()) {
      return new Verdict(Termination.BAD_GRADIENT, wrongTranspose.get());
    }
    var messages =
        new Messages(
            settings.criteria(), settings.budget(), best, x, descent.current().remaining().share());
    Verdict verdict = verdict(passes(stop, best) ? Termination.CONVERGED : stop, best, messages);
    return verdict.reason() == Termination.CONVERGED ? verdict.plus(caveats(messages)) : verdict;
  }

  /** Whether the best point of a solve that ended otherwise passes the stop test after all. */
  private boolean passes(Termination stop, Trial best) {
    return stop != Termination.ABORTED
        && settings.criteria().hasSmallGradient(best, workspace.size())
        && (settings.criteria().byDefault() ? imprecision != null : !descent.isDoubted());
  }

  private String caveats(Messages messages) {
    Iterate iterate = descent.current();
    if (counters.iterations() == 0) {
      return messages.startPassed(objective instanceof BoundCallback);
    }
    return messages.muchLeft()
        + (iterate.remaining().isCoasting() ? messages.runningAway(iterate.startSize()) : "")
        + (descent.skippedSaddles() ? Messages.SADDLE_UNCHECKED : "");
  }

  private Verdict verdict(Termination reason, Trial best, Messages messages) {
    if (monitor.differencing().isInUse()) {
      return verdictOnDifferences(reason, best, messages);
    }
    String evidence = audit == null ? "" : " " + audit.message();
    boolean consistent = audit != null && audit.verdict() == Findings.Verdict.CONSISTENT;
    if (restsOnUnwrittenEntries(reason)
        ? !consistent
        : isWrong() && monitor.unwrittenEntry().isPresent()) {
      return new Verdict(
          Termination.BAD_GRADIENT,
          Messages.unwritten(monitor.unwrittenEntry().getAsInt()) + evidence);
    }
    if (!reason.isStall()) {
      return new Verdict(reason, messages.of(reason));
    }
    if (imprecision != null) {
      return new Verdict(
          Termination.ROUNDING_LIMIT, messages.limitedPrecision(imprecision) + evidence);
    }
    if (reason == Termination.ROUNDING_LIMIT && atMinimum) {
      return new Verdict(reason, messages.asExactAsRoundingAllows());
    }
    if (isWrong() && reason != Termination.NOT_SMOOTH) {
      reason = Termination.BAD_GRADIENT;
    }
    return new Verdict(
        reason,
        messages.of(reason) + messages.growthFrom(descent.current().startSize()) + evidence);
  }

  /** Entries that are never written stay 0, which is right only if f does not depend on them. */
  private boolean restsOnUnwrittenEntries(Termination reason) {
    return (reason == Termination.CONVERGED || reason == Termination.RELATIVE_GRADIENT)
        && monitor.unwrittenEntry().isPresent();
  }

  private boolean isWrong() {
    return audit != null && audit.verdict() == Findings.Verdict.WRONG;
  }
}
