package dev.conjugo.internal.auto;

import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.DirectionFactory;
import dev.conjugo.internal.direction.InteriorPoint;
import dev.conjugo.internal.direction.LaggedMultigrid;
import dev.conjugo.internal.direction.PreconditionerSpec;
import dev.conjugo.internal.direction.Prices;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.Methods;
import dev.conjugo.kernels.internal.compiler.layout.Structure;
import dev.conjugo.kernels.internal.numerics.preconditioner.LaplacianStructure;
import dev.conjugo.kernels.internal.numerics.preconditioner.MultigridPreconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.function.Predicate;

/** Limited-memory BFGS under multigrid: which kind it gets, and on what terms it is tried. */
final class MultigridStrategy {
  private final HessianStrategies strategies;
  private final BoundObjective objective;
  private final LaplacianStructure laplacian;
  private final Prices prices;

  MultigridStrategy(HessianStrategies strategies, LaplacianStructure laplacian) {
    this.strategies = strategies;
    this.laplacian = laplacian;
    objective = strategies.objective();
    prices = new Prices(objective);
  }

  /**
   * On a grid or a solid, multigrid does all that a diagonal could, and a diagonal alone seldom
   * pays.
   */
  boolean leavesNothingToScale() {
    return laplacian.isOnGrid()
        || isSolid()
        || (laplacian.hasModes() && strategies.follows(Structure.Path.FUSED));
  }

  SecondOrder secondOrder() {
    LaggedMultigrid.Lag lag =
        laplacian.isOnGrid()
            ? Tuning.GRID_LAG
            : laplacian.hasModes() ? Tuning.SOLID_LAG : Tuning.MESH_LAG;

    PreconditionerSpec multigrid =
        PreconditionerSpec.calibrated(
            "multigrid",
            laplacian.toString(),
            laplacian.bytes(),
            workspace -> new LaggedMultigrid(workspace, open(workspace), lag));
    MultigridPreconditioner.Threshold threshold = threshold();
    MethodSpec lbfgs = Methods.named("lbfgs").withHistory(Tuning.MULTIGRID_HISTORY);
    // Interior steps need the whole Hessian, of which a callback hides a part.
    boolean interior =
        !strategies.isPartOfHessian()
            && objective.constraints().hasInequalities()
            && !objective.constraints().hasPenalty();
    DirectionFactory directions = strategies.directions(lbfgs, multigrid);
    return new SecondOrder(
        multigrid,
        interior ? InteriorPoint.label(directions.label()) : directions.label(),
        directions.identity(),
        directions.bytes() + (interior ? strategies.bytesOf(InteriorPoint.VECTORS) : 0),
        workspace -> {
          MultigridPreconditioner levels = open(workspace);
          var m = new LaggedMultigrid(workspace, levels, lag);
          Direction projected = strategies.open(lbfgs, multigrid.of(m), workspace);
          return new SecondOrder.Opened(
              interior
                  ? new InteriorPoint(
                      workspace, levels, laplacian.toString(), projected, strategies.allowance())
                  : projected,
              terms(
                  interior,
                  levels.isInherited() && levels.isBuilt(),
                  ending -> m.isWorthUsing(threshold, ending == SwitchPolicy.Phase.START)));
        });
  }

  /**
   * Such a mesh is sure to be ill-conditioned if it is large. With more links, as atoms have, it is
   * less so.
   */
  private boolean isSolid() {
    return laplacian.hasModes()
        && !laplacian.hasMass()
        && laplacian.entries() <= (double) Tuning.FEW_ENTRIES * objective.size();
  }

  /**
   * Whether multigrid is likely to repay a set-up, which may take longer than the whole of an easy
   * solve.
   */
  private boolean isTrusted() {
    boolean fewLinks = laplacian.links() <= (long) Tuning.FEW_LINKS * objective.size();
    return laplacian.isOnGrid()
        || isSolid()
        || (laplacian.hasModes()
            ? laplacian.isConstant()
            : fewLinks && (laplacian.isConstant() || strategies.isConvex()));
  }

  private MultigridPreconditioner.Threshold threshold() {
    if (!laplacian.hasModes()) {
      return new MultigridPreconditioner.Threshold(
          strategies.prepared() && laplacian.isOnGrid()
              ? Tuning.ILL_CONDITIONED_IF_PREPARED
              : Tuning.ILL_CONDITIONED,
          Tuning.ILL_CONDITIONED_IF_ROUGH,
          !laplacian.isOnGrid());
    }
    double work =
        (strategies.prepared() ? 0 : prices.levels(laplacian, true))
            + Tuning.CYCLES * (1 + prices.cycle(laplacian));
    double root = work / Tuning.PLAIN_STEPS;
    return new MultigridPreconditioner.Threshold(root * root, root * root, true);
  }

  private SwitchPolicy.Terms terms(
      boolean interior, boolean inherited, Predicate<SwitchPolicy.Phase> worthTrying) {
    double setUp = prices.assembly(laplacian) + prices.levels(laplacian, !laplacian.isOnGrid());
    double iteration = 1 + prices.vectors(32) + prices.cycle(laplacian);
    double trial = Tuning.MULTIGRID_TRIAL * iteration;

    boolean waits =
        laplacian.hasModes()
            ? laplacian.hasMass()
            : !laplacian.isOnGrid() && strategies.isLargeAndFused();
    // Each interior step has a set-up of its own.
    double further = interior ? Tuning.MULTIGRID_TRIAL * setUp : 0;
    return new SwitchPolicy.Terms(
        had -> inherited ? 0 : isTrusted() ? (waits ? 1 : 0) : Math.max(1, setUp + trial),
        setUp,
        trial + further,
        laplacian.hasMass() && laplacian.hasModes() ? 1 : Tuning.HANDICAP,
        worthTrying);
  }

  private MultigridPreconditioner open(Workspace workspace) {
    MultigridPreconditioner multigrid = laplacian.open(workspace, Tuning.SAFEGUARDS);
    multigrid.reportTo(prices.meter(laplacian, strategies.allowance()));
    return multigrid;
  }
}
