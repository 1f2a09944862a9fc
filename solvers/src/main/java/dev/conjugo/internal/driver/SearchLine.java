package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.direction.SearchDirection;
import dev.conjugo.internal.linesearch.LineFunction;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import org.jspecify.annotations.Nullable;

/** f along d from the iterate. It counts every probe, and remembers the best. */
final class SearchLine implements LineFunction {
  /**
   * No fall proves that f has no minimum, so it is followed until squares are about to overflow.
   * Then it must also dwarf the start: its size, or the decrease that its gradient suggests.
   */
  private static final double FARTHEST = 1e150;

  private static final double DEEPEST = 1e250;
  private static final double DWARFS = 1e30;

  private final Workspace workspace;
  private final Iterate iterate;
  private final StoppingCriteria criteria;
  private final Counters counters;
  private final BoundObjective objective;
  private final Poles poles;

  /** A callback's calls are counted where they are made, since a probe may need none. */
  private final boolean isFormula;

  private SearchDirection d = SearchDirection.NONE;
  private @Nullable Trial best;
  private int probes;

  /** Whether the last search went on after its first probe, as this one then likely will. */
  private boolean retried;

  /** The user's code has thrown, and is not called again. */
  private boolean aborted;

  /**
   * A pass that sets d may make the first probe on the way and add in another order than a plain
   * probe. So a checkpoint carries it, and a resumed solve uses it in place of its own.
   */
  private @Nullable Trial firstProbe;

  SearchLine(
      Workspace workspace,
      Iterate iterate,
      StoppingCriteria criteria,
      Counters counters,
      BoundObjective objective) {
    this.workspace = workspace;
    this.iterate = iterate;
    this.criteria = criteria;
    this.counters = counters;
    this.objective = objective;
    isFormula = objective instanceof PlannedFormula;
    poles = new Poles(workspace, counters);
  }

  SearchDirection direction() {
    return d;
  }

  /** Call when the workspace's d has been set, or its x has moved. */
  void follow(SearchDirection direction) {
    d = direction;
    retried = probes > 1;
    probes = 0;
    firstProbe = null;
    best = null;
  }

  /** The trial at step 0. */
  Trial origin() {
    Trial here = iterate.here();
    return new Trial(0, here.f(), d.gd(), here.gg(), 0, 0, here.gMax());
  }

  void permitEvaluation() {
    counters.permitEvaluation();
  }

  /** Evaluates at x itself. */
  Trial evaluate() {
    Trial trial = workspace.evaluate();
    count();
    return trial;
  }

  /** Evaluates off the line, at a point that is never the best. */
  double valueAt(double[] x) {
    counters.permitEvaluation();
    Engine engine = workspace.engine();
    Vector point = engine.allocate(x.length);
    Vector gradient = engine.allocate(x.length);
    workspace.write(x, point);
    double f = workspace.gradientAt(point, gradient);
    count();
    engine.free(point);
    engine.free(gradient);
    return f;
  }

  @Override
  public Trial probe(double step) {
    counters.permitEvaluation();
    Trial trial = cheapestProbe(step);
    if (trial.f() == Double.POSITIVE_INFINITY && poles.releases(step, d.gd())) {
      firstProbe = null;
      counters.permitEvaluation();
      trial = cheapestProbe(step);
    }
    if (probes++ == 0) {
      trial = firstProbe != null && firstProbe.step() == step ? firstProbe : trial;
      firstProbe = trial;
    }
    return noted(trial);
  }

  /** A few ever shorter steps, until one is lower. */
  void probePastLimit() {
    double step = d.step();
    for (int tries = 0;
        tries < 3 && best == null && counters.hasEvaluationLeft();
        tries++, step /= 4) {
      noted(workspace.probe(step));
    }
  }

  private Trial noted(Trial trial) {
    count();
    if (LineFunction.isFinite(trial) && isBetter(trial, best == null ? iterate.here() : best)) {
      best = trial;
    }
    return trial;
  }

  /** The trial with its whole gradient, which is part of the evaluation already counted. */
  Trial complete(Trial trial) {
    if (!trial.isPartial()) {
      return trial;
    }
    Trial whole = workspace.probe(trial.step());
    if (trial.equals(best)) {
      best = LineFunction.isFinite(whole) ? whole : null;
    }
    return whole;
  }

  /** The best probe if it is better than the iterate, and perhaps partial. */
  @Nullable Trial best() {
    return best;
  }

  @Nullable Trial completeBest() {
    if (best != null && !aborted) {
      complete(best);
    }
    return best;
  }

  /** A partial trial now stays so. */
  void abort() {
    aborted = true;
  }

  /** Call when a step is taken, after which the probes are of a line that has been left. */
  void forgetBest() {
    best = null;
  }

  @Override
  public boolean isSmooth() {
    return objective instanceof PlannedFormula formula && formula.plan().formula().isSmooth();
  }

  @Override
  public boolean mayBend() {
    return !workspace.constraints().isNone();
  }

  @Override
  public boolean risesAlongChord(Trial latest) {
    double gg = Math.max(iterate.here().gg(), complete(latest).gg());
    double change = workspace.changeByGradients();
    // Rounding x alone can raise f this much.
    return change > 0 && change > Math.ulp(iterate.size()) * Math.sqrt(gg * workspace.size());
  }

  @Override
  public boolean bendsBetween(double shorter, double longer) {
    return workspace.countAtBreakpoints(shorter) < workspace.countAtBreakpoints(longer);
  }

  @Override
  public boolean converged(Trial trial) {
    return criteria.hasSmallGradient(trial, workspace.size())
        && (!criteria.byDefault() || iterate.remaining().isNegligibleAfter(stepTo(trial)));
  }

  RemainingFall.Step stepTo(Trial trial) {
    return new RemainingFall.Step(origin(), trial, d.dd(), iterate.noise());
  }

  Poles poles() {
    return poles;
  }

  @Override
  public boolean isUnbounded(Trial trial) {
    double fall = iterate.start().f() - trial.f();
    return trial.gd() < 0
        && (trial.step() > farthestStep()
            || (trial.f() < -DEEPEST && fall > DWARFS * startLength() * iterate.start().gMax()));
  }

  /** No minimum is looked for beyond this step. */
  double farthestStep() {
    return Math.max(FARTHEST, DWARFS * startLength()) / Math.sqrt(d.dd());
  }

  private double startLength() {
    return iterate.startSize() * Math.sqrt(workspace.size());
  }

  void archive(Archive archive) {
    if (firstProbe == null && isFormula && d.step() > 0) {
      firstProbe = cheapestProbe(d.step());
    }
    Archive section = archive.section("line", 1);
    section.vector("d", workspace.d());
    d = d.archive(section);
    if (section.flag("has-first-probe", firstProbe != null && isFormula)) {
      firstProbe = section.trial("first-probe", firstProbe == null ? Iterate.UNKNOWN : firstProbe);
      retried = workspace.probesByImages() ? firstProbe.isPartial() : retried;
    }
  }

  /** Where rounding hides which is lower, the gradient decides. */
  private boolean isBetter(Trial a, Trial b) {
    return iterate.isLower(a, b) || (a.f() <= b.f() && a.gg() < b.gg());
  }

  /**
   * A search needs only the slope of a trial that it will not accept. Images cost a pass over the
   * matrix, which a first trial that is accepted would not repay.
   */
  private Trial cheapestProbe(double step) {
    boolean slopeFirst = probes == 0 ? retried : workspace.probesByImages();
    return slopeFirst ? workspace.probeSlope(step) : workspace.probe(step);
  }

  private void count() {
    if (isFormula) {
      counters.countEvaluation();
    }
  }
}
