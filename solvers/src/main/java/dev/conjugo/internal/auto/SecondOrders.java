package dev.conjugo.internal.auto;

import dev.conjugo.internal.direction.Allowance;
import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.DirectionFactory;
import dev.conjugo.internal.direction.InteriorPoint;
import dev.conjugo.internal.direction.LaggedMultigrid;
import dev.conjugo.internal.direction.NewtonDirection;
import dev.conjugo.internal.direction.PreconditionerSpec;
import dev.conjugo.internal.direction.TruncatedNewton;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.Methods;
import dev.conjugo.kernels.internal.hessian.HessianDiagonal;
import dev.conjugo.kernels.internal.hessian.HessianPreconditioner;
import dev.conjugo.kernels.internal.hessian.HessianStructure;
import dev.conjugo.kernels.internal.hessian.LaplacianStructure;
import dev.conjugo.kernels.internal.hessian.MultigridPreconditioner;
import dev.conjugo.kernels.internal.plan.Structure;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/** The ways to use an objective's Hessian. Each is empty unless the objective suits it. */
record SecondOrders(MethodRequest request, BoundObjective objective, Allowance allowance) {
  /** Newton steps, where the whole Hessian is blocks or a band, plus low rank. */
  Optional<SecondOrder> newton() {
    return HessianStructure.of(objective).filter(HessianStructure::isExact).map(this::newton);
  }

  /** Limited-memory BFGS under multigrid, on a grid or a mesh. */
  Optional<SecondOrder> multigrid() {
    return LaplacianStructure.of(objective).map(this::multigrid);
  }

  /** On a grid, multigrid does all that a diagonal could, and a diagonal alone seldom pays. */
  boolean isOnGrid() {
    return LaplacianStructure.of(objective).filter(LaplacianStructure::isOnGrid).isPresent();
  }

  /** A method under the part of the Hessian that is blocks or a band, plus low rank. */
  Optional<SecondOrder> partial(MethodSpec method) {
    return HessianStructure.of(objective).map(hessian -> partial(method, hessian));
  }

  /** Truncated Newton under the Hessian's diagonal. */
  Optional<SecondOrder> truncatedNewton() {
    return HessianDiagonal.of(objective).map(this::truncatedNewton);
  }

  DirectionFactory directions(MethodSpec method, PreconditionerSpec preconditioner) {
    var directions =
        DirectionFactory.of(request.applyTo(method), objective, preconditioner, allowance);
    String with =
        preconditioner.equals(PreconditionerSpec.NONE) ? "" : " with " + preconditioner.label();
    return request.isAuto() ? directions.labelled(Methods.label(method) + with) : directions;
  }

  private SecondOrder newton(HessianStructure hessian) {
    Conditions search = Objects.requireNonNullElse(request.search(), Conditions.LOOSE);
    var identity = new TreeMap<>(search.identity());
    identity.put("method", "newton");
    double price = Tuning.price(hessian, objective.size());
    return new SecondOrder(
        preconditioner(hessian),
        "newton with the " + hessian,
        identity,
        hessian.bytes() + bytesOf(NewtonDirection.VECTORS),
        workspace -> {
          HessianPreconditioner m = open(hessian, workspace);
          return new SecondOrder.Opened(
              new NewtonDirection(workspace, m, search, allowance),
              new SwitchPolicy.Terms(
                  price,
                  ending ->
                      switch (ending) {
                        case START -> price == 1 || hessian.isConstant();
                        // Far from convex ground, Newton's steps tend to poorer minima than the
                        // gradient's.
                        case OPENING -> !m.isShifted();
                        case CHALLENGING, LEADING -> true;
                      }));
        });
  }

  private SecondOrder multigrid(LaplacianStructure laplacian) {
    LaggedMultigrid.Lag lag = laplacian.isOnGrid() ? Tuning.GRID_LAG : Tuning.MESH_LAG;

    PreconditionerSpec multigrid =
        PreconditionerSpec.calibrated(
            "multigrid",
            laplacian.toString(),
            laplacian.bytes(),
            workspace ->
                new LaggedMultigrid(workspace, laplacian.open(workspace, Tuning.SAFEGUARDS), lag));
    var threshold =
        new MultigridPreconditioner.Threshold(
            Tuning.ILL_CONDITIONED, Tuning.ILL_CONDITIONED_IF_ROUGH, !isOnGrid());
    MethodSpec lbfgs = Methods.named("lbfgs").withHistory(Tuning.MULTIGRID_HISTORY);
    boolean interior = objective.constraints().hasBounds() && !objective.constraints().hasPenalty();
    // A sparse assembly takes as long as a whole solve by fused passes, if that is an easy one.
    boolean plainOpens = !laplacian.isOnGrid() && isLargeAndFused();
    DirectionFactory directions = directions(lbfgs, multigrid);
    return new SecondOrder(
        multigrid,
        interior ? InteriorPoint.label(directions.label()) : directions.label(),
        directions.identity(),
        directions.bytes() + (interior ? bytesOf(InteriorPoint.VECTORS) : 0),
        workspace -> {
          MultigridPreconditioner levels = laplacian.open(workspace, Tuning.SAFEGUARDS);
          var m = new LaggedMultigrid(workspace, levels, lag);
          Direction projected = open(lbfgs, multigrid.of(m), workspace);
          return new SecondOrder.Opened(
              interior
                  ? new InteriorPoint(workspace, levels, laplacian.toString(), projected, allowance)
                  : projected,
              new SwitchPolicy.Terms(
                  () -> m.isCostly() ? Tuning.ROUGH_GRID_PRICE : Tuning.MULTIGRID_PRICE,
                  Tuning.LEAD,
                  ending ->
                      !(plainOpens && ending == SwitchPolicy.Phase.START)
                          && m.isWorthUsing(threshold)));
        });
  }

  boolean isLargeAndFused() {
    return objective.size() >= Tuning.LARGE && follows(Structure.Path.FUSED);
  }

  boolean follows(Structure.Path path) {
    return objective instanceof PlannedFormula formula && formula.plan().structure().path() == path;
  }

  private long bytesOf(int vectors) {
    return (long) Double.BYTES * vectors * objective.size();
  }

  private SecondOrder partial(MethodSpec method, HessianStructure hessian) {
    PreconditionerSpec part = preconditioner(hessian);
    double price = Tuning.price(hessian, objective.size());
    return new SecondOrder(
        part,
        directions(method, part),
        workspace -> {
          HessianPreconditioner m = open(hessian, workspace);
          return new SecondOrder.Opened(
              open(method, part.of(m), workspace),
              new SwitchPolicy.Terms(
                  price,
                  ending ->
                      ending == SwitchPolicy.Phase.START
                          ? price == 1
                          : m.alignment() < Tuning.MERE_SCALE));
        });
  }

  private SecondOrder truncatedNewton(HessianDiagonal diagonal) {
    PreconditionerSpec jacobi =
        PreconditionerSpec.calibrated(
            "diagonal",
            "the " + diagonal,
            diagonal.bytes(),
            workspace -> diagonal.open(workspace, Tuning.SAFEGUARDS));
    DirectionFactory newton = directions(Methods.named("newton-cg"), jacobi);
    return new SecondOrder(
        jacobi,
        newton,
        workspace -> {
          var direction = (TruncatedNewton) newton.open().apply(workspace);
          return new SecondOrder.Opened(
              direction,
              new SwitchPolicy.Terms(() -> 2 + direction.products(), Tuning.LEAD, ending -> true));
        });
  }

  private Direction open(
      MethodSpec method, PreconditionerSpec preconditioner, Workspace workspace) {
    return directions(method, preconditioner).open().apply(workspace);
  }

  private static PreconditionerSpec preconditioner(HessianStructure hessian) {
    return PreconditionerSpec.calibrated(
        "hessian", "the " + hessian, hessian.bytes(), workspace -> open(hessian, workspace));
  }

  private static HessianPreconditioner open(HessianStructure hessian, Workspace workspace) {
    return hessian.open(workspace, Tuning.SAFEGUARDS);
  }
}
