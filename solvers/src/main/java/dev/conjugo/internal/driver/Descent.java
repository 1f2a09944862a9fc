package dev.conjugo.internal.driver;

import dev.conjugo.Status;
import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.SearchDirection;
import dev.conjugo.internal.linesearch.BracketingSearch;
import dev.conjugo.internal.linesearch.LineFunction;
import dev.conjugo.internal.linesearch.LineSearchResult;
import dev.conjugo.internal.linesearch.LineSearchResult.Kind;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * The iteration of every method: search along d, take the step, turn. A method that cannot go on
 * throws {@link Counters.Stop}; from a probe, that leaves the state as the iteration found it.
 */
final class Descent {
  /** The first trial moves x by this fraction of its size. */
  private static final double FIRST_MOVE = 0.1;

  final Ray ray;
  private final Workspace workspace;
  private final Direction direction;
  private final StoppingCriteria goal;
  private final Counters counters;
  private final Diagnosis diagnosis;
  private SearchDirection aim = SearchDirection.NONE;

  /** What the last iteration took off f; NaN before the first. */
  private double decrease = Double.NaN;

  /** The lowest f and gradient when either last improved, and what has happened since. */
  private double markedF;

  private double markedGradient;
  private long idleIterations;
  private long failures;

  /** False while user code could leave the state half changed. */
  private boolean whole;

  Descent(
      Workspace workspace,
      Direction direction,
      StoppingCriteria goal,
      Counters counters,
      boolean isFormula) {
    this.workspace = workspace;
    this.direction = direction;
    this.goal = goal;
    this.counters = counters;
    ray = new Ray(workspace, goal, counters, isFormula);
    diagnosis = new Diagnosis(workspace, ray, isFormula);
  }

  /** Evaluates the start. */
  void begin() {
    if (!Double.isFinite(ray.begin()) || !LineFunction.isFinite(ray.here)) {
      throw new Counters.Stop(Status.NOT_FINITE);
    }
    aim = SearchDirection.NONE;
    decrease = Double.NaN;
    markedF = ray.here.f();
    markedGradient = ray.here.gMax();
    idleIterations = 0;
    failures = 0;
    whole = true;
  }

  /** Whether a checkpoint of this state would resume rightly. */
  boolean isWhole() {
    return whole;
  }

  /** The stop test or the optional stop that holds at the current point, if any. */
  @Nullable Status reached() {
    Trial here = ray.here;
    if (goal.converged(here) && !ray.hasPassedOverLower()) {
      return Status.CONVERGED;
    }
    if (here.f() <= goal.target()) {
      return Status.TARGET_REACHED;
    }
    double fraction = goal.gradientNorm(here) / goal.gradientNorm(ray.start);
    if (goal.relativeGradient() > 0
        && fraction <= goal.relativeGradient()
        && !ray.hasPassedOverLower()) {
      return Status.RELATIVE_GRADIENT;
    }
    double total = ray.start.f() - here.f();
    boolean small = total > 0 && Math.abs(decrease) <= goal.relativeChange() * total;
    return goal.relativeChange() > 0 && small ? Status.SMALL_CHANGE : null;
  }

  /** Takes one step, or goes back to a lower point than the stationary one just found. */
  void iterate() {
    if (goal.converged(ray.here)) {
      counters.permitEvaluation();
      whole = false;
      ray.goBack();
      whole = true;
      aim = SearchDirection.NONE;
      decrease = Double.NaN;
      counters.iterations++;
      return;
    }
    if (aim.step() == 0) {
      restart(firstMove(), false);
    }
    if (isIdle() && diagnosis.isGradientRounding(aim, 1e-14 * (double) idleIterations)) {
      throw new Counters.Stop(Status.ROUNDING_LIMIT);
    }
    LineSearchResult ending = search();
    while (ending.kind() != Kind.ACCEPTED && ending.kind() != Kind.CUT_SHORT) {
      if (ending.kind() == Kind.UNBOUNDED || failures > 0) {
        throw new Counters.Stop(diagnosis.of(ending, aim));
      }
      if (recover(ending)) {
        return;
      }
      ending = search();
    }
    ray.admit(ending.noise());
    step(ending.trial());
  }

  private LineSearchResult search() {
    if (!aim.isDownhill()) {
      return new LineSearchResult(Kind.EXHAUSTED, ray.here, 0);
    }
    Trial here = ray.here;
    var origin = new Trial(0, here.f(), aim.gd(), here.gg(), 0, 0, here.gMax());
    ray.turn(aim.dd());
    LineSearchResult ending =
        new BracketingSearch(
                ray, direction.search(), origin, ray.noise(), decrease > 0 ? decrease : 0)
            .run(aim.step(), aim.conjugate());
    if (ending.kind() != Kind.ACCEPTED && ending.kind() != Kind.CUT_SHORT) {
      return ending;
    }
    Trial to = ray.complete(ending.trial());
    return new LineSearchResult(
        LineFunction.isFinite(to) ? ending.kind() : Kind.WALL, to, ending.noise());
  }

  private void step(Trial to) {
    Trial from = ray.here;
    arriveAt(to);
    if (idleIterations == 0) {
      failures = 0;
    }
    if (goal.converged(to)) {
      ray.move();
      aim = SearchDirection.NONE;
      return;
    }
    double move = to.step() * Math.sqrt(aim.dd() / workspace.size());
    whole = false;
    aim = direction.advance(from, aim, to);
    ray.forgetOpening();
    whole = true;
    if (!aim.isDownhill()) {
      restart(move, false);
    }
    counters.restarts += aim.restarted() ? 1 : 0;
  }

  /** Restarts from the failed search's best point, and tells whether that was a step. */
  private boolean recover(LineSearchResult ending) {
    if (ray.ahead != null) {
      ray.complete(ray.ahead);
    }
    Trial best = ray.ahead;
    boolean steps = best != null && ray.isLower(best, ray.here);
    if (best != null && steps) {
      arriveAt(ray.complete(ray.probe(best.step())));
      ray.move();
    }
    ray.admit(ending.noise());
    ray.ahead = null;
    failures++;
    counters.restarts++;
    restart(firstMove(), true);
    return steps;
  }

  private void arriveAt(Trial to) {
    decrease = ray.here.f() - to.f();
    ray.leaveFor(to);
    counters.iterations++;
    idleIterations++;
    if (to.f() < markedF - ray.noise()) {
      markedF = to.f();
      markedGradient = to.gMax();
      idleIterations = 0;
    } else if (to.gMax() < 0.7 * markedGradient) {
      markedGradient = to.gMax();
      idleIterations = 0;
    }
  }

  /** Whether nothing has improved for long; true ever more seldom, as the check costs a probe. */
  private boolean isIdle() {
    return idleIterations >= Math.max(32, counters.iterations / 8)
        && Long.bitCount(idleIterations) == 1;
  }

  private void restart(double move, boolean failed) {
    whole = false;
    aim = direction.restart(ray.here, move, failed);
    ray.forgetOpening();
    whole = true;
  }

  private double firstMove() {
    double size =
        counters.iterations == 0 ? ray.startSize : workspace.engine().normInf(workspace.x());
    return FIRST_MOVE * Math.max(1, size);
  }

  String remark() {
    return direction.remark();
  }

  /** Saves or restores all but x. */
  void archive(Archive archive) {
    archive.vector(workspace.g());
    archive.vector(workspace.d());
    counters.archive(archive);
    ray.archive(archive);
    ray.archiveOpening(archive, aim.step());
    aim = aim.archive(archive);
    decrease = archive.number(decrease);
    markedF = archive.number(markedF);
    markedGradient = archive.number(markedGradient);
    idleIterations = archive.count(idleIterations);
    failures = archive.count(failures);
    direction.archive(archive);
    whole = true;
  }
}
