package dev.conjugo.internal.auto;

import dev.conjugo.internal.direction.Allowance;
import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.DirectionFactory;
import dev.conjugo.internal.direction.PreconditionerSpec;
import dev.conjugo.internal.direction.TrustRegionDirection;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.Methods;
import dev.conjugo.kernels.internal.compiler.autodiff.Recursion;
import dev.conjugo.kernels.internal.compiler.layout.Structure;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.preconditioner.FullHessian;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianStructure;
import dev.conjugo.kernels.internal.numerics.workspace.BoundCallback;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/** Settles what a request leaves to {@code auto}: the method, the preconditioner, or both. */
public record Auto(
    MethodRequest request,
    BoundObjective objective,
    Engine engine,
    Goal goal,
    Allowance allowance,
    boolean prepared) {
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
        HessianStructure.of(objective)
            .filter(h -> h.isExact() && (h.isConstant() || objective.size() > Tuning.TINY))
            .isPresent();

    if (isLongRecurrence()) {
      return finished(forAnySize(slow), trustRegion, Tuning.PLAIN_ON_RECURRENCE);
    }
    return finished(structured ? forAnySize(slow) : trustRegion, trustRegion, Long.MAX_VALUE);
  }

  /** Each column of its Hessian runs the recurrence twice more. */
  private boolean isLongRecurrence() {
    return objective instanceof PlannedFormula formula
        && formula.plan().tape().has(Recursion.class)
        && formula.cost().operations() >= Tuning.LONG_RECURRENCE;
  }

  private DirectionFactory forAnySize(boolean slow) {
    boolean smallCallback = objective instanceof BoundCallback && objective.size() <= Tuning.SMALL;
    List<Integer> histories =
        smallCallback ? List.of(Tuning.SMALL_HISTORY) : slow ? Tuning.LONG_HISTORIES : List.of();
    MethodSpec method =
        histories.stream()
            .map(Methods.named("lbfgs")::withHistory)
            .filter(lbfgs -> fits(directions(lbfgs, usersPreconditioner())))
            .findFirst()
            .orElseGet(this::plainMethod);
    DirectionFactory plain = directions(method, usersPreconditioner());
    if (smallCallback || !mayUseStructure()) {
      return plain;
    }
    HessianStrategies ways = ways();
    plain =
        ways.rowScales().map(scales -> directions(method, scales)).filter(this::fits).orElse(plain);
    Optional<SecondOrder> newton = ways.newton();
    if (newton.isPresent()) {
      // On a long chain, projected Newton steps move the edge of the active set by one link at a
      // time.
      boolean chain =
          objective.constraints().hasBounds()
              && HessianStructure.of(objective).orElseThrow().bandwidth() > 0;
      return inTurns(chain ? ways.multigrid() : Optional.empty(), inTurns(newton, plain));
    }
    Optional<SecondOrder> scaling =
        ways.leavesNothingToScale()
            ? Optional.empty()
            : ways.partial(method).or(ways::truncatedNewton);
    return inTurns(ways.multigrid(), inTurns(scaling, plain));
  }

  /** The two in turns, if there is an offer and the memory holds both. */
  private DirectionFactory inTurns(Optional<SecondOrder> offer, DirectionFactory plain) {
    return offer
        .map(found -> alternation(ways().isPartOfHessian() ? found.distrusted() : found, plain))
        .filter(this::fits)
        .orElse(plain);
  }

  private DirectionFactory finished(
      DirectionFactory usual, DirectionFactory thorough, long patience) {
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
              workspace, first, last, patience, Tuning.finishingIterations(objective.size()));
        });
  }

  private Optional<FullHessian> affordableFullHessian() {
    int n = objective.size();
    return n <= Tuning.SMALL && mayUseStructure()
        ? FullHessian.of(objective)
            .filter(
                hessian ->
                    n <= Tuning.TINY || n * hessian.cost().operations() <= Tuning.FULL_HESSIAN_COST)
        : Optional.empty();
  }

  private DirectionFactory trustRegion(FullHessian hessian) {
    Conditions search =
        Objects.requireNonNullElse(request.search(), Conditions.of(Conditions.Kind.ARMIJO));
    var identity = new TreeMap<>(search.identity());
    identity.put("method", "trust-region");
    long n = objective.size();
    return new DirectionFactory(
        "newton with the full Hessian in a trust region",
        identity,
        hessian.bytes() + 2 * n * (n + 1) * Double.BYTES,
        workspace ->
            new TrustRegionDirection(workspace, hessian, search, Tuning.REGION, goal.byDefault()));
  }

  /** Limited-memory BFGS needs the fewest evaluations, conjugate gradients the fewest bytes. */
  private MethodSpec plainMethod() {

    // Prefix sums are ill-conditioned, which exact conjugate steps bear better than five pairs.
    boolean conjugate = ways().follows(Structure.Path.SCAN) || ways().isLargeAndFused();
    MethodSpec lbfgs = Methods.named("lbfgs");
    return !conjugate && fits(directions(lbfgs, PreconditionerSpec.NONE))
        ? lbfgs
        : Methods.named("pkt");
  }

  private DirectionFactory alternation(SecondOrder offer, DirectionFactory plain) {

    var identity = new TreeMap<>(Map.of("method", "auto"));
    plain.identity().forEach((key, value) -> identity.put("plain." + key, value));
    offer.identity().forEach((key, value) -> identity.put("preconditioned." + key, value));
    var labels = new AlternatingDirection.Labels(offer.label(), plain.label());
    return new DirectionFactory(
        labels.toString(),
        identity,
        offer.bytes() + plain.bytes(),
        workspace ->
            new AlternatingDirection(
                workspace,
                offer.open().apply(workspace),
                plain.open().apply(workspace),
                labels,
                allowance,
                goal));
  }

  /** This method under the preconditioner that was asked for, for the whole run. */
  private DirectionFactory asAsked(MethodSpec method) {
    HessianStrategies ways = ways();
    Optional<SecondOrder> best =
        mayUseStructure()
            ? ways.newton()
                .or(ways::multigrid)
                .or(() -> ways.partial(method))
                .or(ways::truncatedNewton)
            : Optional.empty();
    return directions(
        method, best.map(SecondOrder::preconditioner).orElseGet(this::usersPreconditioner));
  }

  private DirectionFactory directions(MethodSpec method, PreconditionerSpec preconditioner) {
    return ways().directions(method, preconditioner);
  }

  private HessianStrategies ways() {
    return new HessianStrategies(request, objective, allowance, prepared);
  }

  private PreconditionerSpec usersPreconditioner() {
    PreconditionerSpec.Code code = request.preconditioner();
    return code == null ? PreconditionerSpec.NONE : PreconditionerSpec.of(code, objective.size());
  }

  private boolean mayUseStructure() {
    return request.fromStructure() && request.preconditioner() == null;
  }

  private boolean fits(DirectionFactory directions) {
    long given = objective.givenBytes();
    long allocated = objective.bytes() - given + directions.bytes();
    return engine.fits(given + (long) (allocated / Tuning.USABLE_MEMORY), given);
  }
}
