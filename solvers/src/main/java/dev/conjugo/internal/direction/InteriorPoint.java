package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.preconditioner.MultigridPreconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.Barrier;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the active bounds of a grid or a mesh in a number of steps that hardly grows with it, where
 * a projected method frees one layer of nodes at a time. It follows the central path by primal-dual
 * Newton steps (Nocedal and Wright 2006, chapter 19), and offers each point, rounded to the bounds,
 * as a chord. Once those stop being lower, another direction takes over.
 *
 * <p>A figure in brackets is the geometric mean of the evaluations on the tests' {@code MeshSet} in
 * its boxed form, with that value alone changed; with these it is 70.1.
 */
public final class InteriorPoint implements Direction {
  /** The barrier's, and the four that multigrid takes for its outermost steps. */
  public static final int VECTORS = Barrier.VECTORS + 4;

  /**
   * The first point keeps this share of the variables' size from the bounds: 0.02 (69.6), 0.5
   * (67.9).
   */
  private static final double MARGIN = 0.1;

  /** Each step aims at this share of the gap: 0.05 (70.3), 0.2 (73.6). */
  private static final double CENTRING = 0.1;

  /**
   * But at no less than this share of the last Newton decrement for each variable: 0 (88.8), 0.01
   * (68.8), 0.1 (73.0).
   */
  private static final double LAG = 0.03;

  /**
   * The steps in a row that may bring no lower point: from the start, and after the first that did.
   * Half or twice as many do the same.
   */
  private static final int FIRST_PATIENCE = 20;

  private static final int PATIENCE = 4;

  /** This leaves room for finer grids, which take more steps: 25 (63.0), 100 (72.6). */
  private static final int MOST_STEPS = 50;

  private static final int MOST_HALVINGS = 10;

  /** Changes of f by this share are rounding. */
  private static final double NOISE = 1e-13;

  private static final String LABEL = "interior Newton steps";

  private final Workspace workspace;
  private final MultigridPreconditioner multigrid;
  private final String multigridLabel;
  private final Direction afterward;
  private final Allowance allowance;
  private @Nullable Barrier barrier;

  /** Of the interior point: f, and the mean product of multiplier and slack. */
  private double f;

  private double gap;

  /** It keeps mu from falling while the point is far from the path. */
  private double leastMu;

  private long steps;
  private long patience = FIRST_PATIENCE;
  private boolean offerDue;

  public InteriorPoint(
      Workspace workspace,
      MultigridPreconditioner multigrid,
      String multigridLabel,
      Direction afterward,
      Allowance allowance) {
    this.multigridLabel = multigridLabel;
    this.workspace = workspace;
    this.multigrid = multigrid;
    this.afterward = afterward;
    this.allowance = allowance;
  }

  /** Its name for people, given that of the direction that takes over. */
  public static String label(String afterward) {
    return LABEL + " and then " + afterward;
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {
    patience = failed ? 0 : patience;
    while (isRunning()) {
      if (barrier == null) {
        begin();
      } else if (!offerDue) {
        step(barrier);
      } else {
        Optional<SearchDirection> chord = offer(barrier, at);
        patience = chord.isPresent() ? PATIENCE : patience - 1;
        if (chord.isPresent()) {
          return chord.get();
        }
      }
    }
    return afterward.restart(at, move, failed);
  }

  @Override
  public SearchDirection advance(Trial from, SearchDirection along, Trial to) {
    if (!isRunning()) {
      return afterward.advance(from, along, to);
    }
    workspace.move(to.step());
    return SearchDirection.NONE;
  }

  private boolean isRunning() {
    return patience > 0;
  }

  private void begin() {
    allowance.permitEvaluation();
    Barrier inside = new Barrier(workspace);
    barrier = inside;
    if (!multigrid.isBuilt()) {
      multigrid.update();
    }
    multigrid.apply(workspace.g(), inside.step);
    Engine engine = workspace.engine();
    double margin = MARGIN * Math.max(engine.normInf(workspace.x()), engine.normInf(inside.step));
    workspace.point(0, inside.point);
    workspace.moveInside(inside.point, margin);
    f = evaluate(inside.point, inside.gradient);
    gap = inside.firstGap(margin);
    inside.centre(gap);
  }

  private void step(Barrier inside) {
    if (!(gap > 0 && Double.isFinite(gap + f)) || steps == MOST_STEPS) {
      patience = 0;
      return;
    }
    double mu = Math.max(CENTRING * gap, leastMu);
    Vector diagonal =
        multigrid.solveWith(
            inside.point,
            (own, added) -> inside.linearise(mu, own, added),
            inside.force,
            inside.step);
    double share = 1;
    for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++, share /= 2) {
      Barrier.Move move = inside.advance(share);
      double reached = evaluate(inside.next, inside.nextGradient);
      // f may curve twice as much as the model, whose own rise is at most half the force's work.
      if (reached - f - move.slope() <= Math.abs(move.work()) + NOISE * Math.abs(f)) {
        gap = inside.commit(mu, share, diagonal);
        f = reached;
        double decrement = workspace.products(inside.force, List.of(inside.step))[0];
        leastMu = Math.min(mu, LAG * decrement / workspace.size());
        steps++;
        offerDue = true;

        return;
      }
    }
    patience = 0;
  }

  /** Sets d to the chord, if its end is lower. */
  private Optional<SearchDirection> offer(Barrier inside, Trial at) {
    allowance.permitEvaluation();
    offerDue = false;
    var d = new SearchDirection(inside.setChord(), 1, false, false);
    if (!d.isDownhill()) {
      return Optional.empty();
    }
    Trial end = workspace.probe(1);

    if (end.f() < at.f() + (end.gg() < at.gg() ? 1 : -1) * NOISE * Math.abs(at.f())) {
      return Optional.of(d);
    }
    allowance.countEvaluation();
    return Optional.empty();
  }

  private double evaluate(Vector point, Vector gradient) {
    allowance.permitEvaluation();
    allowance.countEvaluation();
    return workspace.gradientAt(point, gradient);
  }

  @Override
  public double overhead(Prices prices) {
    return afterward.overhead(prices);
  }

  @Override
  public Conditions search() {
    return isRunning() ? Conditions.ALONG_CHORD : afterward.search();
  }

  @Override
  public void archive(Archive archive) {
    Archive section = archive.section("interior", 1);
    patience = section.count("patience", patience);
    steps = section.count("steps", steps);
    if (section.flag("has-point", barrier != null && isRunning())) {
      barrier = barrier == null ? new Barrier(workspace) : barrier;
      f = section.number("f", f);
      gap = section.number("gap", gap);
      leastMu = section.number("least-mu", leastMu);
      offerDue = section.flag("offer-due", offerDue);
      section.vector("point", barrier.point);
      section.vector("gradient", barrier.gradient);
      section.vector("lower-multipliers", barrier.lowerMultipliers);
      section.vector("upper-multipliers", barrier.upperMultipliers);
      section.vector("rounded", barrier.next);
    }
    afterward.archive(archive);
  }

  @Override
  public String describe(String planned) {
    return isRunning() ? LABEL + " with " + multigridLabel : afterward.describe(planned);
  }
}
