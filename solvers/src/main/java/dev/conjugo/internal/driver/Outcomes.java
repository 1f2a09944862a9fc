package dev.conjugo.internal.driver;

import dev.conjugo.internal.objective.ConstrainedSpec;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;

/** Makes the outcomes of a solve from what it has spent so far. */
record Outcomes(Settings settings, ConstrainedSpec spec, Counters counters) {
  Outcome of(Engine last, double[] x, Trial at, Verdict verdict, int atBounds, String algorithm) {
    return new Outcome(
        x,
        at.f(),
        settings.criteria().gradientNorm(at, x.length),
        verdict,
        spec.unknowns(x.length),
        atBounds,
        counters.iterations(),
        counters.evaluations(),
        counters.restarts(),
        counters.seconds(),
        settings.request().method().id(),
        algorithm,
        last.name(),
        last.description(),
        last.threads());
  }

  Outcome unplanned(Engine engine, Stop stop, double[] x) {
    var messages =
        new Messages(settings.criteria(), settings.budget(), Iterate.UNKNOWN, x, Double.NaN);
    var verdict = new Verdict(stop.reason(), messages.of(stop.reason()));
    return of(
        engine,
        x,
        Iterate.UNKNOWN,
        verdict,
        spec.constraints(x.length).countAtBounds(x),
        "none, since planning was stopped");
  }
}
