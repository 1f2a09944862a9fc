package dev.conjugo.internal.driver;

import dev.conjugo.internal.direction.AlternatingDirection;
import dev.conjugo.internal.direction.NewtonDirection;
import dev.conjugo.internal.direction.PreconditionerState;
import dev.conjugo.internal.direction.SwitchPolicy;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.Methods;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.plan.Structure.Path;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.HessianOffer;
import dev.conjugo.kernels.internal.workspace.Newton;
import dev.conjugo.kernels.internal.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.Map;
import java.util.Optional;

/** What {@code auto} chooses, as a method and as a preconditioner. */
final class Auto {
  /** From here on a history no longer fits the cache, and passes cost more than evaluations. */
  private static final int LARGE = 1 << 15;

  private static final double USABLE_MEMORY = 0.7;

  /** Above this squared cosine between g and its preconditioned form, M is a mere scale. */
  private static final double MERE_SCALE = 0.8;

  private static final Conditions NEWTON_SEARCH =
      Conditions.of(Conditions.Kind.STRONG_WOLFE).with(Map.of("sigma", 0.9));

  private Auto() {}

  static DirectionFactory choose(
      Settings settings, BoundObjective target, boolean slow, Engine engine) {
    double room = USABLE_MEMORY * engine.freeBytes() - target.bytes();
    // Where evaluations are all the cost, a longer history saves about a third of them.
    for (int pairs = 20; slow && pairs >= 10; pairs /= 2) {
      DirectionFactory patient =
          DirectionFactory.named(
              settings, settings.tailor(Methods.named("lbfgs").withHistory(pairs)), target);
      if (patient.bytes() <= room) {
        return patient;
      }
    }
    MethodSpec general = general(settings, target, room);
    HessianOffer hessian =
        settings.precondition() && settings.preconditioner() == null
            ? offer(target).orElse(null)
            : null;
    if (hessian != null) {
      DirectionFactory relay = relay(settings, target.size(), general, hessian);
      if (relay.bytes() <= room) {
        return relay;
      }
    }
    return settings.preconditioner() == null
        ? DirectionFactory.plain(general, target.size())
        : DirectionFactory.named(settings, general, target);
  }

  /** This method under the preconditioner that the target's structure offers. */
  static DirectionFactory preconditioned(MethodSpec recipe, BoundObjective target) {
    int n = target.size();
    return offer(target)
        .map(hessian -> under(hessian, recipe, n))
        .orElseGet(() -> DirectionFactory.plain(recipe, n));
  }

  /** Limited-memory BFGS needs the fewest evaluations, conjugate gradients the fewest bytes. */
  private static MethodSpec general(Settings settings, BoundObjective target, double room) {
    MethodSpec lbfgs = settings.tailor(Methods.named("lbfgs"));
    MethodSpec pkt = Methods.named("pkt");
    Path path =
        target instanceof PlannedFormula formula ? formula.plan().structure().path() : Path.GENERAL;
    // Prefix sums are ill-conditioned, which exact conjugate steps bear better than five pairs.
    boolean conjugate = path == Path.SCAN || (path == Path.FUSED && target.size() >= LARGE);
    boolean fits = DirectionFactory.plain(lbfgs, target.size()).bytes() <= room;
    return fits && !conjugate ? lbfgs : pkt.with(settings.tailor(pkt).search(), true);
  }

  private static DirectionFactory relay(
      Settings settings, int n, MethodSpec general, HessianOffer hessian) {
    DirectionFactory plain = DirectionFactory.plain(general, n);
    DirectionFactory fast =
        hessian.exact() ? newton(settings, hessian) : under(hessian, general, n);
    double price = n < LARGE ? 1 : hessian.price() + (hessian.exact() ? 0 : 1);
    boolean opensPlain = price > 1 && !(hessian.exact() && hessian.constant());
    StoppingCriteria goal = settings.goal();
    return new DirectionFactory(
        fast.algorithm() + "; in turns with " + plain.algorithm(),
        fast.bytes() + plain.bytes(),
        workspace ->
            new AlternatingDirection(
                workspace,
                fast.direction().apply(workspace),
                plain.direction().apply(workspace),
                new SwitchPolicy(
                    price, at -> Math.log(goal.gradientNorm(at) / goal.tolerance()), opensPlain),
                opening -> isWorthTrying(hessian, newtonOf(workspace), opening)));
  }

  /** Far from convex ground, Newton's steps tend to poorer minima than the gradient leads to. */
  private static boolean isWorthTrying(HessianOffer hessian, Newton newton, boolean opening) {
    return hessian.exact() ? !(opening && newton.isShifted()) : newton.alignment() < MERE_SCALE;
  }

  private static DirectionFactory newton(Settings settings, HessianOffer hessian) {
    Conditions search = settings.search() == null ? NEWTON_SEARCH : settings.search();
    return new DirectionFactory(
        "newton, " + search + ", " + hessian.name(),
        hessian.bytes(),
        workspace -> new NewtonDirection(newtonOf(workspace), search));
  }

  private static DirectionFactory under(HessianOffer hessian, MethodSpec recipe, int n) {
    return DirectionFactory.of(
        recipe,
        n,
        hessian.name(),
        hessian.bytes(),
        workspace -> PreconditionerState.ofHessian(newtonOf(workspace)));
  }

  private static Optional<HessianOffer> offer(BoundObjective target) {
    return target instanceof PlannedFormula formula
        ? HessianOffer.of(formula.plan())
        : Optional.empty();
  }

  private static Newton newtonOf(Workspace workspace) {
    return (Newton) workspace.preconditioner().orElseThrow();
  }
}
