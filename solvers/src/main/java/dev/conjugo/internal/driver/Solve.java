package dev.conjugo.internal.driver;

import dev.conjugo.internal.Ids;
import dev.conjugo.internal.auto.Auto;
import dev.conjugo.internal.auto.Goal;
import dev.conjugo.internal.checkpoint.CheckpointReader;
import dev.conjugo.internal.checkpoint.Header;
import dev.conjugo.internal.direction.DirectionFactory;
import dev.conjugo.internal.objective.CallMonitor;
import dev.conjugo.internal.objective.ConstrainedSpec;
import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.DeviceBackend;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.Constraints;
import dev.conjugo.kernels.internal.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One solve: it binds the objective, opens an engine, settles the method, and starts the driver.
 */
public final class Solve implements AutoCloseable {
  private static final double[] NO_SLOPES = {};

  private final Settings settings;
  private final ConstrainedSpec spec;
  private final Counters counters;
  private final CallMonitor monitor;
  private final BoundObjective objective;
  private final DirectionFactory directions;

  /** Where the solve begins. */
  private Engine engine;

  /** Null unless the solve may move to a device. */
  private @Nullable Offload offload;

  /** How many variables of the start lay outside their bounds. */
  private int movedIn;

  /** Allocates no vectors yet. */
  public Solve(Settings settings, ConstrainedSpec spec, int n) {
    this(settings, spec, n, NO_SLOPES, counters(settings), open(settings, n));
  }

  /**
   * Takes over the engine. The slopes, if there are any, are those of a linear function that is
   * added.
   */
  private Solve(
      Settings settings,
      ConstrainedSpec spec,
      int n,
      double[] slopes,
      Counters counters,
      Engine first) {
    this.settings = settings;
    this.spec = spec;
    this.counters = counters;
    monitor = new CallMonitor(counters::countEvaluation);
    counters.reserve(monitor.differencing()::mostCalls);
    engine = first;
    try {
      engine.expect(n);
      objective = spec.bindForSolve(n, monitor, slopes);
      StoppingCriteria criteria = settings.criteria();
      directions =
          new Auto(
                  settings.request(),
                  objective,
                  engine,
                  new Goal(
                      at -> criteria.gradientNorm(at, n),
                      criteria.tolerance(),
                      criteria.byDefault()),
                  counters)
              .choose(spec.smooth().isSlow());
      Optional<DeviceBackend> device = settings.engine().device();
      if (device.isPresent()) {
        consider(new Offload(device.get(), engine));
      }
    } catch (RuntimeException e) {
      engine.close();
      throw e;
    }
  }

  private static Counters counters(Settings settings) {
    return new Counters(settings.budget(), settings.cancelled());
  }

  private static Engine open(Settings settings, int n) {
    if (n < 1) {
      throw new IllegalArgumentException("There must be at least 1 variable, not " + n);
    }
    return settings.engine().open();
  }

  public static Outcome minimize(Settings settings, ConstrainedSpec spec, double[] start) {
    Counters counters = counters(settings);
    Engine engine = open(settings, start.length);
    try (Solve solve =
        counters.stoppably(
            () -> new Solve(settings, spec, start.length, NO_SLOPES, counters, engine))) {
      Outcome outcome = solve.from(start);
      return solve.withoutDrift(outcome, start).orElseGet(() -> outcome.recounted(counters));
    } catch (Stop inPlanning) {
      double[] x = spec.constraints(start.length).projected(start.clone());
      return unplanned(settings, spec, counters, engine, inPlanning, x);
    }
  }

  /** Solves again, if f was unbounded only by a {@link Drift} that passes the gradient test. */
  private Optional<Outcome> withoutDrift(Outcome first, double[] start) {
    StoppingCriteria criteria = settings.criteria();
    Termination reason = first.verdict().reason();
    boolean suspect =
        criteria.byDefault() && objective.constraints().isNone() && reason == Termination.UNBOUNDED;
    Drift drift = suspect ? Drift.of(first.x(), Drift.largest(start)).orElse(null) : null;
    if (drift == null || !counters.mayGoOnFor(1) || counters.stopRequest() != null) {
      return Optional.empty();
    }
    int n = start.length;
    Workspace plain = objective.open(engine, start);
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
    Settings again = settings.withoutCheckpoints(criteria.withTolerance(room));
    try (var solve = new Solve(again, spec, n, slopes, counters, open(settings, n))) {
      Outcome second = solve.from(start);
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
      return criteria.hasSmallGradient(at, n)
          ? Optional.of(
              outcome(
                  settings,
                  spec,
                  counters,
                  solve.engine,
                  second.x(),
                  at,
                  verdict,
                  0,
                  second.algorithm()))
          : Optional.empty();
    }
  }

  private Trial evaluate(Workspace workspace) {
    if (objective instanceof PlannedFormula) {
      counters.countEvaluation();
    }
    return workspace.evaluate();
  }

  private static Outcome unplanned(
      Settings settings,
      ConstrainedSpec spec,
      Counters counters,
      Engine engine,
      Stop stop,
      double[] x) {
    var messages =
        new Messages(settings.criteria(), settings.budget(), Iterate.UNKNOWN, x, Double.NaN);
    var verdict = new Verdict(stop.reason(), messages.of(stop.reason()));
    int atBounds = spec.constraints(x.length).countAtBounds(x);
    return outcome(
        settings,
        spec,
        counters,
        engine,
        x,
        Iterate.UNKNOWN,
        verdict,
        atBounds,
        "none, since planning was stopped");
  }

  /** The user's own code runs on the host, so it goes to a device only for want of memory. */
  private void consider(Offload offer) {
    if (!engine.fits(bytes(), objective.givenBytes())) {
      Optional<Engine> roomier = offer.open(bytes());
      if (roomier.isPresent()) {
        engine.close();
        engine = roomier.get();
      }
    } else if (objective instanceof PlannedFormula && settings.request().preconditioner() == null) {
      offload = offer;
      engine = offer.host();
    }
  }

  private Outcome from(double[] start) {
    engine.requireMemory(bytes(), objective.givenBytes());
    movedIn = objective.constraints().countOutside(start);
    Descent descent = descentIn(objective.open(engine, start));
    return drive(descent, () -> descent.begin(remedies()));
  }

  /** The default start of 0 often lies where a rate or a variance leaves f undefined. */
  private List<UnaryOperator<double[]>> remedies() {
    Constraints constraints = objective.constraints();
    var remedies = new ArrayList<UnaryOperator<double[]>>();
    if (constraints.hasBounds()) {
      remedies.add(constraints::offBounds);
    }
    if (!spec.smooth().declaring().isEmpty()) {
      remedies.add(
          x ->
              constraints.projected(
                  Arrays.stream(x).map(entry -> entry == 0 ? 1 : entry).toArray()));
    }
    return remedies;
  }

  public static Outcome resume(Settings settings, ConstrainedSpec spec, Path file) {
    try (var reader = CheckpointReader.open(file)) {
      var resumption = new Resumption(reader, spec);
      int n = reader.header().n();
      Counters counters = counters(settings);
      Engine engine = open(settings, n);
      try (Solve solve =
          counters.stoppably(() -> new Solve(settings, spec, n, NO_SLOPES, counters, engine))) {
        resumption.requireMethod(solve.directions, settings.request().isAuto());
        solve.requireFits();
        double[] x = reader.x();
        Workspace workspace = solve.objective.open(solve.engine, x);
        Descent descent = solve.descentIn(workspace);
        resumption.restore(workspace, descent, solve.directions, x);
        return solve.drive(descent, () -> {});
      } catch (Stop inPlanning) {
        counters.restore(reader);
        return unplanned(settings, spec, counters, engine, inPlanning, reader.x());
      }
    }
  }

  /** Counts a start that is not yet allocated. */
  public void requireFits() {
    engine.requireMemory(bytes() + vectorBytes(), objective.givenBytes());
  }

  public Forecast forecast() {
    String path = "callback";
    List<String> findings = List.of("a callback shows no structure");
    if (objective instanceof PlannedFormula formula) {
      path = Ids.of(formula.plan().structure().path());
      findings = List.copyOf(formula.plan().structure().findings());
    }
    findings =
        Stream.concat(findings.stream(), Messages.findings(objective.constraints())).toList();
    // Garbage, and data that is already on the heap, must not make a solve that fits look too
    // large.
    long free =
        engine.fits(bytes(), objective.givenBytes())
            ? Math.max(bytes(), engine.freeBytes())
            : engine.freeBytes();
    return new Forecast(
        path, findings, directions.label(), bytes(), free, engine.name(), engine.description());
  }

  @Override
  public void close() {
    engine.close();
  }

  private Descent descentIn(Workspace workspace) {
    return new Descent(
        objective, workspace, directions.open().apply(workspace), settings.criteria(), counters);
  }

  private Outcome drive(Descent descent, Runnable prepare) {
    try (var checkpoints = new Checkpoints(settings.checkpoints(), this::header)) {
      Driver driver = driver(descent, checkpoints);
      Optional<Outcome> outcome = driver.runUntil(prepare, this::isMoveDue);
      if (outcome.isEmpty()) {
        outcome = finishOnDevice(descent, checkpoints);
      }
      return outcome.isPresent() ? outcome.get() : driver.run(descent::iterate);
    }
  }

  private boolean isMoveDue() {
    return offload != null && offload.pays(bytes()) && counters.mayGoOnFor(1.0 / Offload.PAYBACK);
  }

  /**
   * Empty if the device fails at any time. The host's descent and the counts are then as they were.
   */
  private Optional<Outcome> finishOnDevice(Descent onHost, Checkpoints checkpoints) {
    Offload move = Objects.requireNonNull(offload);
    Optional<Engine> opened = move.open(bytes());
    if (opened.isEmpty()) {
      return Optional.empty();
    }
    Runnable rewind = counters.mark();
    try (Engine device = opened.get()) {
      double[] x = new double[objective.size()];
      onHost.workspace().read(onHost.workspace().x(), x);
      Descent descent = descentIn(objective.open(device, x));
      descent.copy(onHost);
      return Optional.of(driver(descent, checkpoints).run(descent::iterate));
    } catch (BackendException failure) {
      move.giveUp(failure);
      rewind.run();
      return Optional.empty();
    }
  }

  private Driver driver(Descent descent, Checkpoints checkpoints) {
    var judge = new Judge(settings, counters, objective, monitor, descent);
    return new Driver(
        settings, descent, counters, checkpoints, judge, reason -> outcome(descent, judge, reason));
  }

  private Outcome outcome(Descent descent, Judge judge, Termination reason) {
    Trial best = descent.best().trial();
    double[] x = descent.best().finish();
    Constraints constraints = objective.constraints();
    Verdict verdict =
        judge
            .verdict(reason, best, x)
            .plus(Messages.on(constraints, x, movedIn, descent.current().wasStartMoved()));
    return outcome(
        settings,
        spec,
        counters,
        descent.workspace().engine(),
        x,
        best,
        verdict,
        constraints.countAtBounds(x),
        descent.describe(directions.label()));
  }

  private static Outcome outcome(
      Settings settings,
      ConstrainedSpec spec,
      Counters counters,
      Engine last,
      double[] x,
      Trial at,
      Verdict verdict,
      int atBounds,
      String algorithm) {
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

  private Header header() {
    return new Header(
        objective.size(), spec.identity(), directions.identity(), settings.request().isAuto());
  }

  /** The most that it allocates: with a vector for a point passed over, and one for checkpoints. */
  private long bytes() {
    int spares = settings.checkpoints() == null ? 1 : 2;
    return objective.bytes() + directions.bytes() + spares * vectorBytes();
  }

  private long vectorBytes() {
    return (long) Double.BYTES * objective.size();
  }
}
