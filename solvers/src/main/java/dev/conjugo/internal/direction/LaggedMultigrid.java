package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.checkpoint.Archived;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.preconditioner.MultigridPreconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.Preconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;

/**
 * A multigrid that is rebuilt only when it has stopped doing well, since that costs several
 * iterations.
 */
public final class LaggedMultigrid implements Preconditioner, Archived {
  /**
   * When it is rebuilt.
   *
   * @param window the iterations between two looks at the gradient
   * @param fall it is kept if the gradient has fallen by this factor since the last look
   * @param windows it serves at least this many
   */
  public record Lag(int window, double fall, int windows) {}

  /** Levels from an earlier solve have this many iterations in which to bring the same fall. */
  private static final int PROBATION = 2;

  private final Workspace workspace;
  private final MultigridPreconditioner multigrid;
  private final Lag lag;

  /** The iterations that it has served; 0 if it is due. */
  private long age;

  private double lastGradient;
  private boolean fresh;

  public LaggedMultigrid(Workspace workspace, MultigridPreconditioner multigrid, Lag lag) {
    this.workspace = workspace;
    this.multigrid = multigrid;
    this.lag = lag;
  }

  @Override
  public void update() {
    boolean inherited = multigrid.isInherited() && multigrid.isBuilt();
    if (inherited && age <= PROBATION) {
      double gradient = workspace.engine().normInf(workspace.g());
      lastGradient = age == 0 ? gradient : lastGradient;
      if (age == PROBATION && gradient * lag.fall > lastGradient) {
        multigrid.update();
        lastGradient = gradient;
        age = 0;
      }
    } else if (age % lag.window == 0) {
      double gradient = workspace.engine().normInf(workspace.g());
      boolean stale = age >= (long) lag.window * lag.windows && gradient * lag.fall > lastGradient;
      if (stale || (age == 0 && !fresh) || !multigrid.isBuilt()) {
        multigrid.update();
        age = 0;
      }
      lastGradient = gradient;
    }
    fresh = false;
    age++;
  }

  /**
   * Tells whether it would repay its cost here. If so it is built, and must be used at once. At the
   * start, what an earlier solve found is taken to hold.
   */
  public boolean isWorthUsing(MultigridPreconditioner.Threshold threshold, boolean atStart) {
    boolean settled = multigrid.isInherited() && (atStart || multigrid.isBuilt());
    fresh = settled ? multigrid.isBuilt() : multigrid.updateIfWorth(threshold);
    return fresh;
  }

  @Override
  public void apply(Vector v, Vector z) {
    multigrid.apply(v, z);
  }

  /** Makes the next update rebuild it. */
  void expire() {
    age = 0;
  }

  @Override
  public void archive(Archive archive) {
    Archive section = archive.section("multigrid", 1);
    age = section.count("age", age);
    lastGradient = section.number("last-gradient", lastGradient);
    boolean settled = multigrid.hasOrigin();
    if (archive.has("aggregates")) {
      Archive aggregates = archive.section("aggregates", 1);
      if (aggregates.flag("made", settled)) {
        aggregates.vector("origin", multigrid.origin());
        if (!settled) {
          multigrid.buildAtOrigin();
        }
      }
    }
    boolean built = multigrid.isBuilt();
    if (section.flag("built", built)) {
      if (!multigrid.isConstant()) {
        section.vector("anchor", multigrid.anchor());
      }
      if (multigrid.isConstrained()) {
        section.vector("held", multigrid.held());
      }
      double floor = section.number("floor", multigrid.floor());
      if (!built) {
        multigrid.build(floor);
      }
    }
  }
}
