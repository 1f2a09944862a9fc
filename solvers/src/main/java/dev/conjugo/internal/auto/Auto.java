package dev.conjugo.internal.auto;

import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.DirectionFactory;
import dev.conjugo.internal.direction.NewtonDirection;
import dev.conjugo.internal.direction.PreconditionerSpec;
import dev.conjugo.internal.direction.TrustRegionDirection;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.Methods;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.hessian.FullHessian;
import dev.conjugo.kernels.internal.hessian.HessianPreconditioner;
import dev.conjugo.kernels.internal.hessian.HessianStructure;
import dev.conjugo.kernels.internal.plan.Structure;
import dev.conjugo.kernels.internal.workspace.BoundCallback;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * Settles what a request leaves to {@code auto}: the method, the preconditioner, or both.
 *
 * @param excess a point's gradient norm over the tolerance
 */
public record Auto(
    MethodRequest request,
    BoundObjective objective,
    Engine engine,
    ToDoubleFunction<Trial> excess) {
  /** The directions for an objective whose evaluations may far outweigh the solver's passes. */
  public DirectionFactory choose(boolean slow) {
    if (!request.isAuto()) {
      return asAsked(request.method());
    }
    DirectionFactory trustRegion =
        affordableFullHessian().map(this::trustRegion).filter(this::fits).orElse(null);
    if (trustRegion == null) {
      return forAnySize(slow);
    }
    // Blocks or a band give the same Newton step in O(n), and a quadratic needs no region.
    boolean structured =
        hessian()
            .filter(h -> h.isExact() && (h.isConstant() || objective.size() > Tuning.TINY))
            .isPresent();

    return finished(structured ? forAnySize(slow) : trustRegion, trustRegion);
  }

  private DirectionFactory forAnySize(boolean slow) {
    boolean smallCallback = objective instanceof BoundCallback && objective.size() <= Tuning.SMALL;
    for (int pairs :
        smallCallback
            ? List.of(Tuning.SMALL_HISTORY)
            : slow ? Tuning.LONG_HISTORIES : List.<Integer>of()) {
      DirectionFactory lbfgs = asAsked(Methods.named("lbfgs").withHistory(pairs));
      if (fits(lbfgs)) {
        return lbfgs;
      }
    }
    MethodSpec method = plainMethod();
    return hessian()
        .map(hessian -> alternation(method, hessian))
        .filter(this::fits)
        .orElseGet(() -> directions(method, usersPreconditioner()));
  }

  private DirectionFactory finished(DirectionFactory usual, DirectionFactory thorough) {
    boolean same = usual.equals(thorough);
    var identity = new TreeMap<>(usual.identity());
    thorough.identity().forEach((key, value) -> identity.put("finish." + key, value));
    return new DirectionFactory(
        usual.label(),
        identity,
        usual.bytes() + (same ? 0 : thorough.bytes()),
        workspace -> {
          Direction first = usual.open().apply(workspace);
          Direction last = same ? first : thorough.open().apply(workspace);
          return new FinishingDirection(
              workspace, first, last, Tuning.finishingIterations(objective.size()));
        });
  }

  private Optional<FullHessian> affordableFullHessian() {
    int n = objective.size();
    return n <= Tuning.SMALL && mayUseStructure()
        ? FullHessian.of(objective)
            .filter(hessian -> n <= Tuning.TINY || n * hessian.cost() <= Tuning.FULL_HESSIAN_COST)
        : Optional.empty();
  }

  private DirectionFactory trustRegion(FullHessian hessian) {
    Conditions search =
        Objects.requireNonNullElse(request.search(), Conditions.of(Conditions.Kind.ARMIJO));
    var identity = new TreeMap<>(search.identity());
    identity.put("method", "trust-region");
    long n = objective.size();
    return new DirectionFactory(
        "newton in a trust region, " + search + ", full Hessian",
        identity,
        hessian.bytes() + 2 * n * (n + 1) * Double.BYTES,
        workspace ->
            new TrustRegionDirection(
                workspace, hessian.open(workspace), search, Tuning.REGION, request.refines()));
  }

  /** Limited-memory BFGS needs the fewest evaluations, conjugate gradients the fewest bytes. */
  private MethodSpec plainMethod() {
    Structure.Path path =
        objective instanceof PlannedFormula formula
            ? formula.plan().structure().path()
            : Structure.Path.GENERAL;
    // Prefix sums are ill-conditioned, which exact conjugate steps bear better than five pairs.
    boolean conjugate =
        path == Structure.Path.SCAN
            || (path == Structure.Path.FUSED && objective.size() >= Tuning.LARGE);
    MethodSpec lbfgs = Methods.named("lbfgs");
    return !conjugate && fits(directions(lbfgs, PreconditionerSpec.NONE))
        ? lbfgs
        : Methods.named("pkt");
  }

  private DirectionFactory alternation(MethodSpec method, HessianStructure hessian) {
    DirectionFactory plain = directions(method, PreconditionerSpec.NONE);
    DirectionFactory preconditioned =
        preconditioned(method, hessian, workspace -> open(hessian, workspace));
    var identity = new TreeMap<>(Map.of("method", "auto"));
    plain.identity().forEach((key, value) -> identity.put("plain." + key, value));
    preconditioned.identity().forEach((key, value) -> identity.put("preconditioned." + key, value));
    double price = Tuning.price(hessian, objective.size());
    boolean opensPlain = price > 1 && !(hessian.isExact() && hessian.isConstant());
    return new DirectionFactory(
        preconditioned.label() + "; in turns with " + plain.label(),
        identity,
        preconditioned.bytes() + plain.bytes(),
        workspace -> {
          HessianPreconditioner shared = open(hessian, workspace);
          return new AlternatingDirection(
              workspace,
              preconditioned(method, hessian, same -> shared).open().apply(workspace),
              plain.open().apply(workspace),
              new SwitchPolicy(
                  price, opensPlain, excess, phase -> isWorthTrying(hessian, shared, phase)));
        });
  }

  /** Newton steps where the Hessian is whole, and else the method under the part that is known. */
  private DirectionFactory preconditioned(
      MethodSpec method,
      HessianStructure hessian,
      Function<Workspace, HessianPreconditioner> open) {
    if (!hessian.isExact()) {
      return directions(method, PreconditionerSpec.of(hessian, open));
    }
    Conditions search = Objects.requireNonNullElse(request.search(), Conditions.LOOSE);
    var identity = new TreeMap<>(search.identity());
    identity.put("method", "newton");
    return new DirectionFactory(
        "newton, " + search + ", " + hessian,
        identity,
        hessian.bytes(),
        workspace -> new NewtonDirection(open.apply(workspace), search));
  }

  /** Far from convex ground, Newton's steps tend to poorer minima than the gradient leads to. */
  private static boolean isWorthTrying(
      HessianStructure hessian, HessianPreconditioner m, SwitchPolicy.Phase ending) {
    return hessian.isExact()
        ? !(ending == SwitchPolicy.Phase.OPENING && m.isShifted())
        : m.alignment() < Tuning.MERE_SCALE;
  }

  /** This method under the preconditioner that was asked for, for the whole run. */
  private DirectionFactory asAsked(MethodSpec method) {
    return directions(
        method,
        hessian()
            .map(hessian -> PreconditionerSpec.of(hessian, workspace -> open(hessian, workspace)))
            .orElseGet(this::usersPreconditioner));
  }

  private DirectionFactory directions(MethodSpec method, PreconditionerSpec preconditioner) {
    return DirectionFactory.of(request.applyTo(method), objective.size(), preconditioner);
  }

  private PreconditionerSpec usersPreconditioner() {
    PreconditionerSpec.Code code = request.preconditioner();
    return code == null ? PreconditionerSpec.NONE : PreconditionerSpec.of(code, objective.size());
  }

  private Optional<HessianStructure> hessian() {
    return mayUseStructure() ? HessianStructure.of(objective) : Optional.empty();
  }

  private boolean mayUseStructure() {
    return request.fromStructure() && request.preconditioner() == null;
  }

  private static HessianPreconditioner open(HessianStructure hessian, Workspace workspace) {
    return hessian.open(workspace, Tuning.SAFEGUARDS);
  }

  private boolean fits(DirectionFactory directions) {
    long given = objective.givenBytes();
    long allocated = objective.bytes() - given + directions.bytes();
    return engine.fits(given + (long) (allocated / Tuning.USABLE_MEMORY), given);
  }
}
