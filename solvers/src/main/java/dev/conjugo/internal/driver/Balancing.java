package dev.conjugo.internal.driver;

import dev.conjugo.internal.objective.ConstrainedSpec;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Optional;

/** Solves again, if f was unbounded only by a {@link Drift} that passes the gradient test. */
record Balancing(
    Settings settings, ConstrainedSpec spec, BoundObjective objective, Counters counters) {
  Outcome after(Outcome first, double[] start) {
    boolean suspect =
        settings.criteria().byDefault()
            && objective.constraints().isNone()
            && first.verdict().reason() == Termination.UNBOUNDED;
    Drift drift = suspect ? Drift.of(first.x(), Drift.largest(start)).orElse(null) : null;
    if (drift == null || !counters.mayGoOnFor(1) || counters.stopRequest() != null) {
      return first;
    }
    try (Engine engine = settings.engine().open()) {
      return without(drift, objective.open(engine, start), start)
          .orElseGet(() -> first.recounted(counters));
    } catch (Stop stop) {
      return first.recounted(counters);
    }
  }

  private Optional<Outcome> without(Drift drift, Workspace plain, double[] start) {
    StoppingCriteria criteria = settings.criteria();
    int n = start.length;
    double[] gradient = new double[n];
    evaluate(plain);
    plain.read(plain.g(), gradient);
    double[] slopes = drift.counterweights(gradient).orElse(null);
    double room =
        slopes == null
            ? 0
            : criteria.tolerance()
                - Drift.largest(slopes) * (criteria.euclidean() ? Math.sqrt(n) : 1);
    if (slopes == null || room <= 0) {
      return Optional.empty();
    }
    Outcome second =
        Solve.tilted(
            settings.withoutCheckpoints(criteria.withTolerance(room)),
            spec,
            slopes,
            counters,
            start);
    if (second.verdict().reason() != Termination.CONVERGED) {
      return Optional.empty();
    }
    drift.recentre(second.x(), start);
    plain.write(second.x(), plain.x());
    Trial at = evaluate(plain);
    String message =
        new Messages(criteria, settings.budget(), at, second.x(), 0).of(Termination.CONVERGED);
    var verdict =
        new Verdict(Termination.CONVERGED, message + Messages.drift(Drift.largest(slopes)));
    return Optional.of(
            new Outcomes(settings, spec, counters)
                .of(plain.engine(), second.x(), at, verdict, 0, second.algorithm()))
        .filter(unused -> criteria.hasSmallGradient(at, n));
  }

  private Trial evaluate(Workspace workspace) {
    if (objective instanceof PlannedFormula) {
      counters.countEvaluation();
    }
    return workspace.evaluate();
  }
}
