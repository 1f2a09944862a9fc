package dev.conjugo.internal.driver;

import dev.conjugo.internal.Ids;
import dev.conjugo.internal.auto.Auto;
import dev.conjugo.internal.auto.Goal;
import dev.conjugo.internal.checkpoint.CheckpointReader;
import dev.conjugo.internal.checkpoint.Header;
import dev.conjugo.internal.direction.DirectionFactory;
import dev.conjugo.internal.objective.CallMonitor;
import dev.conjugo.internal.objective.ConstrainedSpec;
import dev.conjugo.internal.objective.FormulaSpec;
import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.DeviceBackend;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One solve: it binds the objective, opens an engine, settles the method, and starts the driver.
 */
public final class Solve implements AutoCloseable {
  static final double[] NO_SLOPES = {};

  private final Settings settings;
  private ConstrainedSpec spec;
  private final Counters counters;
  private final CallMonitor monitor;
  private BoundObjective objective;
  private final DirectionFactory directions;

  /** Whether it may run again, with other numbers. */
  private final boolean prepared;

  private Engine engine;

  /** That of the last run. */
  private @Nullable Workspace workspace;

  /** Null unless the solve may move to a device. */
  private @Nullable Offload offload;

  /** How many variables of the start lay outside their bounds. */
  private int movedIn;

  /** Allocates no vectors yet. */
  public Solve(Settings settings, ConstrainedSpec spec, int n) {
    this(settings, spec, n, NO_SLOPES, false, counters(settings), open(settings, n));
  }

  /**
   * Takes over the engine. The slopes, if there are any, are those of a linear function that is
   * added.
   */
  Solve(
      Settings settings,
      ConstrainedSpec spec,
      int n,
      double[] slopes,
      boolean prepared,
      Counters counters,
      Engine first) {
    this.settings = settings;
    this.spec = spec;
    this.prepared = prepared;
    this.counters = counters;
    monitor = new CallMonitor(counters::countEvaluation);
    counters.reserve(monitor.differencing()::mostCalls);
    engine = first;
    try {
      engine.expect(n);
      if (prepared) {
        engine.expectReuse();
      }
      objective = spec.bindForSolve(n, monitor, slopes, prepared);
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
                  counters,
                  prepared)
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

  static Counters counters(Settings settings) {
    return new Counters(settings.budget(), settings.cancelled());
  }

  static Engine open(Settings settings, int n) {
    if (n < 1) {
      throw new IllegalArgumentException("There must be at least 1 variable, not " + n);
    }
    return settings.engine().open();
  }

  public static Outcome minimize(Settings settings, ConstrainedSpec spec, double[] start) {
    try (var solves = new Solves(settings, spec, false)) {
      return solves.minimize(start);
    }
  }

  static Outcome tilted(
      Settings settings, ConstrainedSpec spec, double[] slopes, Counters counters, double[] start) {
    Engine engine = open(settings, start.length);
    try (Solve solve =
        counters.stoppably(
            () -> new Solve(settings, spec, start.length, slopes, false, counters, engine))) {
      return solve.from(start);
    }
  }

  BoundObjective objective() {
    return objective;
  }

  /**
   * Goes over to a later version of its formula, unless that needs a plan or a method of its own.
   *
   * @param names those whose values were set since
   */
  boolean refill(ConstrainedSpec next, Set<String> names, boolean constraintsChanged) {
    if (!(workspace instanceof FormulaWorkspace kept
        && spec.smooth() instanceof FormulaSpec before
        && next.smooth() instanceof FormulaSpec formula)) {
      return false;
    }
    if (!names.isEmpty()) {
      Set<SparseMatrix> rewritten = formula.refill(kept.plan(), before, names).orElse(null);
      if (rewritten == null) {
        return false;
      }
      kept.refill(rewritten);
    }
    spec = next;
    if (constraintsChanged
        || kept.plan().formula().penalty().isPresent()
        || names.stream().anyMatch(formula.formula()::isInBounds)) {
      objective = ConstrainedSpec.penalised(kept.plan(), next.constraints(objective.size()));
      return objective.constraints().isLike(kept.constraints());
    }
    return true;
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

  Outcome from(double[] start) {
    if (workspace instanceof FormulaWorkspace kept) {
      kept.restart(objective.constraints(), start);
    } else {
      engine.requireMemory(bytes(), objective.givenBytes());
      workspace = objective.open(engine, start);
    }
    movedIn = objective.constraints().countOutside(start);
    Descent descent = descentIn(workspace);
    return drive(descent, () -> descent.begin(remedies()));
  }

  /** The default start of 0 often lies where a rate or a variance leaves f undefined. */
  private List<UnaryOperator<double[]>> remedies() {
    BoundsAndPenalty constraints = objective.constraints();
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
          counters.stoppably(
              () -> new Solve(settings, spec, n, NO_SLOPES, false, counters, engine))) {
        resumption.requireMethod(solve.directions, settings.request().isAuto());
        solve.requireFits();
        double[] x = reader.x();
        Workspace workspace = solve.objective.open(solve.engine, x);
        Descent descent = solve.descentIn(workspace);
        resumption.restore(workspace, descent, solve.directions, x);
        return solve.drive(descent, () -> {});
      } catch (Stop inPlanning) {
        counters.restore(reader);
        return new Outcomes(settings, spec, counters).unplanned(engine, inPlanning, reader.x());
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
    } else if (objective.formulaPlan().isPresent()) {
      findings = new ArrayList<>(objective.formulaPlan().get().structure().findings());
      findings.add(0, "a callback is added to a formula, which keeps its compiled passes");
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
    Engine device = opened.get();
    Engine unused = device;
    try {
      double[] x = new double[objective.size()];
      onHost.workspace().read(onHost.workspace().x(), x);
      Descent descent = descentIn(objective.open(device, x));
      descent.copy(onHost);
      Outcome outcome = driver(descent, checkpoints).run(descent::iterate);
      // Later runs stay on the device.
      unused = engine;
      engine = device;
      workspace = descent.workspace();
      offload = null;
      return Optional.of(outcome);
    } catch (BackendException failure) {
      move.giveUp(failure);
      rewind.run();
      return Optional.empty();
    } finally {
      unused.close();
    }
  }

  private Driver driver(Descent descent, Checkpoints checkpoints) {
    var judge = new Judge(settings, counters, objective, spec.smooth(), monitor, descent);
    return new Driver(
        settings, descent, counters, checkpoints, judge, reason -> outcome(descent, judge, reason));
  }

  private Outcome outcome(Descent descent, Judge judge, Termination reason) {
    Trial best = descent.best().trial();
    double[] x = prepared ? descent.best().copyX() : descent.best().finish();
    BoundsAndPenalty constraints = objective.constraints();
    Verdict verdict =
        judge
            .verdict(reason, best, x)
            .plus(Messages.on(constraints, x, movedIn, descent.current().wasStartMoved()));
    return new Outcomes(settings, spec, counters)
        .of(
            descent.workspace().engine(),
            x,
            best,
            verdict,
            constraints.countAtBounds(x),
            descent.describe(directions.label()));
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
