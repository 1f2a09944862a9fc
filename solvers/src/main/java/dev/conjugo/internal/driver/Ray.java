package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.LineFunction;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;
import org.jspecify.annotations.Nullable;

/** The line from the current point along d. It meters every probe and keeps the best point. */
final class Ray implements LineFunction {
  static final Trial UNKNOWN = new Trial(0, Double.NaN, 0, Double.NaN, 0, 0, Double.NaN);

  /** In multiples of the start's own size, and of the decrease that its gradient suggests. */
  private static final double TOO_FAR = 1e30;

  private static final double TOO_LOW = 1e60;

  private final Workspace workspace;
  private final StoppingCriteria goal;
  private final Counters counters;

  /** A callback's calls are counted where they are made, since a probe may need none. */
  private final boolean countsProbes;

  Trial start = UNKNOWN;

  /** The start's largest entry, or 1 if that is larger. */
  double startSize;

  /** The current point, with the step that led to it. */
  Trial here = UNKNOWN;

  /** The best probe along d, if it is better than here. */
  @Nullable Trial ahead;

  /** A point that was passed over, for as long as it is lower than here. */
  private @Nullable Trial kept;

  private @Nullable Vector keptX;

  /**
   * The first probe along d. A pass that sets d may make it on the way and add in another order
   * than a plain probe, so a checkpoint carries it, and a resumed solve uses it in place of its
   * own.
   */
  private @Nullable Trial opening;

  private int probes;

  /** Whether the last search went on after its first probe, as this one then likely will. */
  private boolean retried;

  private double length;
  private double measuredNoise;

  Ray(Workspace workspace, StoppingCriteria goal, Counters counters, boolean countsProbes) {
    this.workspace = workspace;
    this.goal = goal;
    this.counters = counters;
    this.countsProbes = countsProbes;
  }

  /** Evaluates the start, and gives its largest entry. */
  double begin() {
    ahead = null;
    kept = null;
    measuredNoise = 0;
    double size = workspace.engine().normInf(workspace.x());
    startSize = Math.max(1, size);
    if (Double.isFinite(size)) {
      start = evaluate();
    }
    return size;
  }

  /** The changes of f that rounding may explain: those measured, or those of any long sum. */
  double noise() {
    double ulps = 16 + 2 * Math.sqrt(workspace.size());
    return Math.max(measuredNoise, ulps * Math.ulp(here.f()));
  }

  void admit(double noise) {
    measuredNoise = Math.max(measuredNoise, noise);
  }

  /** Call when d has been set. */
  void forgetOpening() {
    opening = null;
    retried = probes > 1;
    probes = 0;
  }

  /** Takes the squared length of a new d. */
  void turn(double dd) {
    length = Math.sqrt(dd);
    ahead = null;
  }

  @Override
  public Trial probe(double step) {
    counters.permitEvaluation();
    Trial trial = ask(step);
    if (probes++ == 0) {
      trial = opening != null && opening.step() == step ? opening : trial;
      opening = trial;
    }
    counters.evaluations += countsProbes ? 1 : 0;
    if (LineFunction.isFinite(trial) && isBetter(trial, ahead == null ? here : ahead)) {
      ahead = trial;
    }
    return trial;
  }

  /** The trial with its whole gradient, which is part of the evaluation already counted. */
  Trial complete(Trial trial) {
    if (!trial.isPartial()) {
      return trial;
    }
    Trial whole = workspace.probe(trial.step());
    ahead = trial.equals(ahead) ? (LineFunction.isFinite(whole) ? whole : null) : ahead;
    return whole;
  }

  /** Commits the step to here. A verdict must not rest on products carried along the line. */
  void move() {
    double step = here.step();
    workspace.move(step);
    probes = 0;
    if (workspace.probesByImages() && goal.converged(here)) {
      Trial exact = workspace.evaluate();
      here = new Trial(step, exact.f(), here.gd(), exact.gg(), here.gy(), here.yy(), exact.gMax());
    }
  }

  @Override
  public boolean converged(Trial trial) {
    return goal.converged(trial);
  }

  @Override
  public boolean bottomless(Trial trial) {
    double size = startSize * Math.sqrt(workspace.size());
    double likelyDecrease = Math.max(1, size * Math.sqrt(start.gg()));
    return trial.gd() < 0
        && (trial.step() * length > TOO_FAR * size
            || start.f() - trial.f() > TOO_LOW * likelyDecrease);
  }

  /** Call just before the workspace commits this step. */
  void leaveFor(Trial next) {
    Trial best = ahead == null ? here : ahead;
    if (isLower(best, next) && (kept == null || isLower(best, kept))) {
      workspace.point(ahead == null ? 0 : ahead.step(), keptX());
      kept = complete(best);
    }
    here = next;
    ahead = null;
    if (kept != null && !isLower(kept, here)) {
      kept = null;
    }
  }

  boolean hasPassedOverLower() {
    return kept != null;
  }

  /** Makes the point that was passed over the current one. */
  void goBack() {
    double[] x = new double[workspace.size()];
    workspace.read(keptX(), x);
    workspace.write(x, workspace.x());
    here = best();
    kept = null;
    evaluate();
  }

  Trial best() {
    if (ahead != null) {
      complete(ahead);
    }
    Trial best = ahead == null ? here : ahead;
    return kept != null && kept.f() < best.f() ? kept : best;
  }

  /** Ends the solve with the point of {@link #best}. */
  double[] finish() {
    if (best().equals(kept)) {
      return workspace.finish(keptX());
    }
    if (ahead == null) {
      return workspace.finish(workspace.x());
    }
    workspace.point(ahead.step(), workspace.g());
    return workspace.finish(workspace.g());
  }

  void archive(Archive archive) {
    start = archive.point(start);
    startSize = archive.number(startSize);
    here = archive.point(here);
    measuredNoise = archive.number(measuredNoise);
    if (archive.flag(kept != null)) {
      kept = archive.point(kept == null ? UNKNOWN : kept);
      archive.vector(keptX());
    }
  }

  /** Saves or restores the first probe, which a formula's workspace already has or will keep. */
  void archiveOpening(Archive archive, double step) {
    if (opening == null && countsProbes && step > 0) {
      opening = ask(step);
    }
    if (archive.flag(opening != null && countsProbes)) {
      opening = archive.trial(opening == null ? UNKNOWN : opening);
    }
  }

  boolean isLower(Trial a, Trial b) {
    return a.f() < b.f() - noise();
  }

  /** Where rounding hides which is lower, the gradient decides. */
  private boolean isBetter(Trial a, Trial b) {
    return isLower(a, b) || (a.f() <= b.f() && a.gg() < b.gg());
  }

  /** A search needs only the slope of a trial that it will not accept. */
  private Trial ask(double step) {
    boolean slopeFirst = workspace.probesByImages() || (probes == 0 && retried);
    return slopeFirst ? workspace.probeSlope(step) : workspace.probe(step);
  }

  private Trial evaluate() {
    probes = 0;
    here = workspace.evaluate();
    counters.evaluations += countsProbes ? 1 : 0;
    return here;
  }

  private Vector keptX() {
    if (keptX == null) {
      keptX = workspace.engine().allocate(workspace.size());
    }
    return keptX;
  }
}
