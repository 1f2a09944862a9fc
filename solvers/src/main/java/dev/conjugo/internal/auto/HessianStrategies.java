package dev.conjugo.internal.auto;

import dev.conjugo.internal.direction.Allowance;
import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.DirectionFactory;
import dev.conjugo.internal.direction.LargestDiagonal;
import dev.conjugo.internal.direction.NewtonDirection;
import dev.conjugo.internal.direction.PreconditionerSpec;
import dev.conjugo.internal.direction.Prices;
import dev.conjugo.internal.direction.TruncatedNewton;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.Methods;
import dev.conjugo.kernels.internal.compiler.layout.Structure;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianDiagonal;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianPreconditioner;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianStructure;
import dev.conjugo.kernels.internal.numerics.preconditioner.LaplacianStructure;
import dev.conjugo.kernels.internal.numerics.workspace.BoundCallback;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;

/** The ways to use an objective's Hessian. Each is empty unless the objective suits it. */
record HessianStrategies(
    MethodRequest request, BoundObjective objective, Allowance allowance, boolean prepared) {
  /** Newton steps, where the whole Hessian is blocks or a band, plus low rank. */
  Optional<SecondOrder> newton() {
    return HessianStructure.of(objective).filter(HessianStructure::isExact).map(this::newton);
  }

  /** Limited-memory BFGS under multigrid, on a grid or a mesh. */
  Optional<SecondOrder> multigrid() {
    return LaplacianStructure.of(objective)
        .map(laplacian -> new MultigridStrategy(this, laplacian).secondOrder());
  }

  boolean leavesNothingToScale() {
    return LaplacianStructure.of(objective)
        .filter(laplacian -> new MultigridStrategy(this, laplacian).leavesNothingToScale())
        .isPresent();
  }

  /** A method under the part of the Hessian that is blocks or a band, plus low rank. */
  Optional<SecondOrder> partial(MethodSpec method) {
    return HessianStructure.of(objective).map(hessian -> partial(method, hessian));
  }

  /** Truncated Newton under the Hessian's diagonal. */
  Optional<SecondOrder> truncatedNewton() {
    return isPartOfHessian()
        ? Optional.empty()
        : HessianDiagonal.of(objective).map(this::truncatedNewton);
  }

  /** Whether a callback adds curvature that these do not see, and that may outweigh theirs. */
  boolean isPartOfHessian() {
    return objective instanceof BoundCallback && objective.formulaPlan().isPresent();
  }

  /**
   * A scale for the plain method, where data picks rows of the unknowns. A row's curvature grows
   * with how often it is picked, and that may differ by orders of magnitude.
   */
  Optional<PreconditionerSpec> rowScales() {
    if (!(objective instanceof PlannedFormula formula && formula.plan().picksRows())) {
      return Optional.empty();
    }
    return HessianDiagonal.of(objective)
        .map(
            diagonal ->
                PreconditionerSpec.relative(
                    "largest-diagonal",
                    "diagonal scaling",
                    diagonal.bytes() + bytesOf(1),
                    workspace ->
                        new LargestDiagonal(
                            workspace, diagonal.open(workspace, Tuning.SAFEGUARDS))));
  }

  DirectionFactory directions(MethodSpec method, PreconditionerSpec preconditioner) {
    boolean scaled = isPartOfHessian() && !preconditioner.equals(PreconditionerSpec.NONE);
    var directions =
        DirectionFactory.of(
            request.applyTo(method),
            objective,
            scaled ? preconditioner.asRelative() : preconditioner,
            allowance);
    String with =
        preconditioner.equals(PreconditionerSpec.NONE) ? "" : " with " + preconditioner.label();
    return request.isAuto() ? directions.labelled(Methods.label(method) + with) : directions;
  }

  private SecondOrder newton(HessianStructure hessian) {
    Conditions search = Objects.requireNonNullElse(request.search(), Conditions.LOOSE);
    var identity = new TreeMap<>(search.identity());
    identity.put("method", "newton");
    return new SecondOrder(
        preconditioner(hessian),
        "newton with the " + hessian,
        identity,
        hessian.bytes() + bytesOf(NewtonDirection.VECTORS),
        workspace -> {
          HessianPreconditioner m = open(hessian, workspace);
          return new SecondOrder.Opened(
              new NewtonDirection(workspace, hessian, m, search, allowance),
              terms(
                  hessian,
                  ending ->
                      switch (ending) {
                        case START -> opens(hessian) || hessian.isConstant();
                        // Far from convex ground, Newton's steps tend to poorer minima than the
                        // gradient's.
                        case OPENING -> !m.isShifted();
                        case CHALLENGING, LEADING -> true;
                      }));
        });
  }

  private SwitchPolicy.Terms terms(
      HessianStructure hessian, Predicate<SwitchPolicy.Phase> worthTrying) {
    double trial = Tuning.TRIAL * (1 + new Prices(objective).newtonStep(hessian));
    return new SwitchPolicy.Terms(had -> 0, 0, trial, Tuning.HANDICAP, worthTrying);
  }

  /**
   * Whether Newton's iterations cost little more than plain ones, or so little that their number
   * counts.
   */
  private boolean opens(HessianStructure hessian) {
    return objective.size() < Tuning.LARGE || (hessian.isExact() && hessian.isSeparable());
  }

  boolean isConvex() {
    return objective instanceof PlannedFormula formula && formula.plan().formula().isConvex();
  }

  boolean isLargeAndFused() {
    return objective.size() >= Tuning.LARGE && follows(Structure.Path.FUSED);
  }

  boolean follows(Structure.Path path) {
    return objective instanceof PlannedFormula formula && formula.plan().structure().path() == path;
  }

  long bytesOf(int vectors) {
    return (long) Double.BYTES * vectors * objective.size();
  }

  private SecondOrder partial(MethodSpec method, HessianStructure hessian) {
    PreconditionerSpec part = preconditioner(hessian);
    return new SecondOrder(
        part,
        directions(method, part),
        workspace -> {
          HessianPreconditioner m = open(hessian, workspace);
          return new SecondOrder.Opened(
              open(method, part.of(m), workspace),
              terms(
                  hessian,
                  ending ->
                      ending == SwitchPolicy.Phase.START
                          ? opens(hessian)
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
          direction.ration(Tuning.FIRST_PRODUCTS);
          double trial = 1 + (1 + Tuning.FIRST_PRODUCTS) * direction.price();
          return new SecondOrder.Opened(
              direction,
              new SwitchPolicy.Terms(
                  had -> trial * opening(had / trial, diagonal, workspace),
                  0,
                  trial,
                  1,
                  ending -> true));
        });
  }

  /** In trials. Where the diagonal is a mere scale, Newton's steps gain only in a long solve. */
  private double opening(double had, HessianDiagonal diagonal, Workspace workspace) {
    // Newton's model of a root, such as a smoothed norm, overshoots until x is near the minimum.
    boolean trusted = isConvex() && !((PlannedFormula) objective).plan().formula().hasRoot();
    if (had == 0 && !trusted) {
      return Tuning.OPENING;
    }
    boolean waits =
        had < Tuning.LONG_SOLVE
            && diagonal.open(workspace, Tuning.SAFEGUARDS).alignment() >= Tuning.MERE_SCALE;
    return waits ? Tuning.LONG_SOLVE : 0;
  }

  Direction open(MethodSpec method, PreconditionerSpec preconditioner, Workspace workspace) {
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
