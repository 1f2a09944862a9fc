package dev.conjugo.kernels.internal.numerics.workspace;

import static dev.conjugo.kernels.internal.numerics.workspace.Slots.G;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.S;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.TRIAL_G;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.X;

import dev.conjugo.kernels.internal.compiler.Locality;
import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.autodiff.Opaque;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.numerics.workspace.PassBuilder.Departure;
import dev.conjugo.kernels.internal.numerics.workspace.PassBuilder.Turn;
import dev.conjugo.kernels.internal.numerics.workspace.Slots.Scalar;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A workspace around a formula. A probe writes no vector; committing a step computes the gradient
 * there again, which is cheaper than moving it through memory. Where entries read their neighbours
 * it is not, so there a probe keeps its gradient, and the commit is one plain sweep.
 */
public final class FormulaWorkspace extends BasicWorkspace {

  /**
   * What a pass does at one entry of a point x besides storing its gradient g, and in a commit that
   * point.
   */
  private interface EntryWork {
    void add(VectorOps ops, LoopBuilder loop, Address at, Expr x, Expr g);
  }

  private final Plan plan;

  private final Locality locality;
  private final boolean keepsTrial;

  /** Each call of the user's code counts, so none is made before it is asked for. */
  private final boolean callsBack;

  /** Empty without constraints, and on a device, where a whole product is faster than a choice. */
  private final Optional<ColumnProducts> columnProducts;

  /** The latest probe along d, whose sums are still in the plan's registers and arrays. */
  private @Nullable Trial latest;

  /** The steps probed along d so far. */
  private int probes;

  private SearchHabits habits = new SearchHabits();

  /** A probe of the slope alone, made before its search asked for it. */
  private @Nullable Trial slopeAhead;

  private boolean sumsAtX;
  private long revision;

  /** Whether nothing has run in this solve, so that d is 0. */
  private boolean atRest;

  private double sides = Double.NaN;

  private final PlanInputs inputs;

  /** Whether the plan's arrays hold A x and A d. */
  private boolean imagesKnown;

  FormulaWorkspace(Engine engine, Plan plan, BoundsAndPenalty constraints, double[] start) {
    super(engine, plan.layout(), Slots.after(plan), constraints, start);
    this.plan = plan;

    locality = plan.locality();
    keepsTrial = keepsTrial(plan);
    callsBack = plan.tape().has(Opaque.Callback.class);
    columnProducts =
        constraints.isNone() || engine.isAsynchronous()
            ? Optional.empty()
            : ColumnProducts.of(plan);
    if (keepsTrial) {
      runner.bind(TRIAL_G, engine.allocate(size()));
    }
    inputs = new PlanInputs(plan, this);
    refill(Set.of());
    atRest = true;
  }

  /**
   * Takes up the plan's present inputs. Only tables that have changed, and these matrices, go to
   * the engine.
   */
  public void refill(Set<SparseMatrix> rewritten) {
    inputs.refill(rewritten);
    forget();
  }

  @Override
  public void restart(BoundsAndPenalty others, double[] start) {
    super.restart(others, start);
    sides = Double.NaN;
    probes = 0;
    habits = new SearchHabits();
    atRest = true;
  }

  /** The vectors of length n that it takes. */
  static int vectors(Plan plan) {
    return keepsTrial(plan) ? 4 : 3;
  }

  private static boolean keepsTrial(Plan plan) {
    return plan.locality() == Locality.NEIGHBOURS;
  }

  @Override
  public double valueAndGradient() {
    return evaluate("gradient", (ops, loop, at, x, g) -> {});
  }

  @Override
  public Trial evaluate() {
    if (atRest && keepsTrial) {
      // A kernel that ran once a solve would never get warm.
      double f = wholeProbe(0).f();
      runner.swap(G, TRIAL_G);
      forget();
      sumsAtX = true;
      return atStart(f);
    }
    return atStart(evaluate("evaluate", (ops, loop, at, x, g) -> ops.norms(loop, g)));
  }

  private double evaluate(String name, EntryWork further) {
    forget();
    runStoppably(
        name,
        pass ->
            evaluation(
                pass,
                at -> pass.ops.load(X, at),
                (loop, at, g) ->
                    further.add(pass.ops, loop.store(G, at, g), at, pass.ops.load(X, at), g)));
    sumsAtX = true;
    return value();
  }

  private List<Step> evaluation(
      PassBuilder pass, Function<Address, Expr> point, PassBuilder.Epilogue use) {
    return columnProducts.isPresent()
        ? pass.evaluation(columnProducts.get(), point, use)
        : pass.evaluation(
            imagesKnown ? plan.line().orElseThrow().completion() : plan.gradient(), point, use);
  }

  /** Steps for a product with the Hessian, which may leave any value for an active variable. */
  public List<Step> screened(List<Step> product) {
    return columnProducts.map(products -> products.screened(product)).orElse(product);
  }

  private double value() {
    return withPenalty(smoothValue());
  }

  private double smoothValue() {
    return isBeyondPole() ? Double.POSITIVE_INFINITY : runner.get(Scalar.F);
  }

  @Override
  public double sidesOfPoles() {
    return runner.get(Scalar.SIDES);
  }

  @Override
  public void confineTo(double sidesOfPoles) {
    sides = sidesOfPoles;
    latest = null;
    slopeAhead = null;
  }

  @Override
  public boolean isBeyondPole() {
    // The count is of fractions such as 1/8, and is exact unless it is huge.
    return Math.abs(sidesOfPoles() - sides) > 1e-3 + 1e-14 * Math.abs(sides);
  }

  @Override
  public double gradientAt(Vector point, Vector gradient) {
    runner.bind(S, gradient);
    evaluateAt("gradient-at", point, step -> true, (loop, at, g) -> loop.store(S, at, g));
    return smoothValue();
  }

  @Override
  public Trial probe(double step) {
    habits.probe(step);
    return wholeProbe(step);
  }

  private Trial wholeProbe(double step) {
    if (latest == null || latest.step() != step || latest.isPartial()) {
      probes += latest != null && latest.step() == step ? 0 : 1;
      prepareProbe(step);
      runStoppably(
          imagesKnown ? "completion" : "probe",
          pass ->
              evaluation(
                  pass,
                  pass.ops::stepped,
                  (loop, at, g) ->
                      pass.ops.trial(keepsTrial ? loop.store(TRIAL_G, at, g) : loop, at, g)));
      latest = trial(step, value());
    }
    return latest;
  }

  @Override
  public Trial probeSlope(double step) {
    habits.probe(step);
    return slopeAhead != null && slopeAhead.step() == step ? slopeAhead : slopeProbe(step);
  }

  private Trial slopeProbe(double step) {
    Plan.Slope slope =
        plan.slope()
            .filter(
                own ->
                    constraints().isNone()
                        || (!constraints().hasPenalty() && plan.line().isEmpty()))
            .orElse(null);
    if (slope == null) {
      return latest != null && latest.step() == step ? latest : wholeProbe(step);
    }
    if (probesByImages() && !imagesKnown) {
      List<Step> images = plan.line().orElseThrow().images();
      run("images", 0, pass -> pass.at(images, at -> pass.ops.load(X, at)));
      imagesKnown = true;
    }
    prepareProbe(step);
    runStoppably("slope", pass -> pass.slope(slope));
    return Trial.partial(step, smoothValue(), runner.get(Scalar.GD));
  }

  /** What is known of f along a straight line is of no use where constraints bend it. */
  @Override
  public boolean probesByImages() {
    return plan.line().isPresent() && constraints().isNone();
  }

  @Override
  public boolean holdsImages() {
    return imagesKnown;
  }

  private void prepareProbe(double step) {
    latest = null;
    slopeAhead = null;
    sumsAtX = false;
    runner.set(Scalar.STEP, step);
    if (imagesKnown) {
      runner.setRegister(plan.line().orElseThrow().step(), step);
    }
  }

  @Override
  public DirectionProducts advance(double step, double theta, double beta, double nextStep) {
    runner.set(Scalar.THETA, theta);
    runner.set(Scalar.BETA, beta);
    if (locality != Locality.SEPARABLE) {
      prepareCommit(step);
      return turn(
          nextStep,
          () ->
              commit(
                  "advance",
                  0,
                  step,
                  false,
                  (ops, loop, at, x, g) ->
                      ops.directionProducts(
                          loop, at, ops.leaving(at, x, g, ops.conjugate(at, g)))));
    }
    runner.set(Scalar.STEP, step);
    // A search that went on after its first probe will likely do so again.
    boolean slopeOnly = probes > 1;
    DirectionProducts products =
        turnAndProbe(
            slopeOnly ? "advance-slope" : "advance",
            0,
            nextStep,
            pass ->
                pass.turnAndProbe(
                    pass.ops::stepped,
                    Turn.eachEntry((loop, at, g) -> conjugateTurn(pass.ops, loop, at, g)),
                    slopeOnly));
    if (slopeOnly) {
      latest = Trial.partial(nextStep, value(), runner.get(Scalar.GD));
    }
    return products;
  }

  private static Departure conjugateTurn(VectorOps ops, LoopBuilder loop, Address at, Expr g) {
    Departure from = ops.leaving(at, ops.stepped(at), g, ops.conjugate(at, g));
    ops.depart(loop, at, from);
    return from;
  }

  @Override
  public DirectionProducts setDirection(double[] weights, List<Vector> terms, double nextStep) {
    int count = runner.bindCombination(weights, terms);
    if (locality != Locality.SEPARABLE) {
      return turn(
          nextStep,
          () ->
              sweep(
                  "direction",
                  count,
                  (loop, unused) -> ops.directionProducts(loop, EACH, combined(ops, EACH, count))));
    }
    return turnAndProbe(
        "direction",
        count,
        nextStep,
        pass ->
            pass.turnAndProbe(
                at -> pass.ops.load(X, at),
                Turn.eachEntry(
                    (loop, at, unused) -> {
                      Departure from = combined(pass.ops, at, count);
                      pass.ops.directionProducts(loop, at, from);
                      return from;
                    })));
  }

  /** On a device the loop's products, its weights and the direction are one pass. */
  @Override
  public DirectionProducts setDirection(
      double[] weights, List<Vector> terms, SecondLoop loop, double nextStep) {
    if (!engine().isAsynchronous()
        || isSeparable()
        || loop.y().size() > SecondLoopPass.MOST_PAIRS) {
      return super.setDirection(weights, terms, loop, nextStep);
    }
    return turn(nextStep, () -> new SecondLoopPass(this, weights, terms, loop).run());
  }

  /**
   * Runs a pass that sets d. A device goes straight on to the probe that the search is likely to
   * ask for first, so that the host waits once for both.
   */
  private DirectionProducts turn(double nextStep, Runnable pass) {
    atRest = false;
    habits.begin(nextStep);
    boolean probesAhead = engine().isAsynchronous() && !callsBack && habits.isForeseeable();
    if (probesAhead) {
      runner.withoutWaiting(pass);
    } else {
      pass.run();
    }
    latest = null;
    slopeAhead = null;
    imagesKnown = false;
    if (probesAhead && habits.opensWithSlope()) {
      slopeAhead = slopeProbe(nextStep);
    } else if (probesAhead) {
      wholeProbe(nextStep);
    }
    return directionProducts();
  }

  private static Departure combined(VectorOps ops, Address at, int terms) {
    return ops.leaving(at, ops.load(X, at), ops.load(G, at), ops.combination(at, terms));
  }

  @Override
  public void move(double step) {
    commit("move", 0, step, false, (ops, loop, at, x, g) -> {});
  }

  @Override
  void movePair(double step, int others) {
    commit(
        "pair",
        others,
        step,
        true,
        (ops, loop, at, x, g) -> ops.pair(loop, at, x, g, ops.change(at), others));
  }

  @Override
  void forget() {
    revision++;
    atRest = false;
    imagesKnown = false;
    latest = null;
    slopeAhead = null;
    sumsAtX = false;
  }

  /** Whether one sweep can step, set d and probe it. */
  public boolean isSeparable() {
    return locality == Locality.SEPARABLE;
  }

  /** Makes the plan's registers those of x, and not of a trial point. */
  public void restoreSums() {
    if (!sumsAtX && callsBack) {
      findSumsAt(x());
      sumsAtX = true;
    } else if (!sumsAtX && hasSums()) {
      evaluate();
    }
  }

  /** A number that changes whenever x or the formula's inputs may have. */
  public long revision() {
    return revision;
  }

  /** Makes the plan's registers those of another point. */
  public void findSumsAt(Vector point) {
    if (hasSums()) {
      evaluateAt("sums", point, step -> !Opaque.Callback.isCall(step), (loop, at, g) -> {});
    }
  }

  private void evaluateAt(
      String name, Vector point, Predicate<Step> runs, PassBuilder.Epilogue use) {
    forget();
    runner.bind(Slots.OPERAND, point);
    runner.run(
        name,
        0,
        () -> {
          var smooth = new PassBuilder(plan, slots, BoundsAndPenalty.NONE);
          return smooth
              .evaluation(plan.gradient(), at -> smooth.ops.load(Slots.OPERAND, at), use)
              .stream()
              .filter(runs)
              .toList();
        });
  }

  public Plan plan() {
    return plan;
  }

  private boolean hasSums() {
    return !plan.gradient().prelude().isEmpty() || !plan.gradient().fixedIndexGradient().isEmpty();
  }

  /** Runs a pass of {@link PassBuilder#turnAndProbe}, and keeps its trial for the next probe. */
  public DirectionProducts turnAndProbe(
      String name, int length, double nextStep, Function<PassBuilder, List<Step>> steps) {
    runner.set(Scalar.NEXT_STEP, nextStep);
    run(name, length, steps);
    latest = trial(nextStep, value());
    probes = 1;
    return directionProducts();
  }

  private void prepareCommit(double step) {
    if (hasSums() || keepsTrial) {
      wholeProbe(step);
    }
  }

  private void commit(String name, int length, double step, boolean storesS, EntryWork commit) {
    prepareCommit(step);
    forget();
    sumsAtX = true;
    runner.set(Scalar.STEP, step);
    if (keepsTrial) {
      sweep(
          name,
          length,
          (loop, unused) -> commitEntry(ops, loop, EACH, storesS, ops.load(TRIAL_G, EACH), commit));
      runner.swap(G, TRIAL_G);
    } else {
      run(
          name,
          length,
          pass ->
              pass.revisit(
                  pass.ops::stepped,
                  (loop, at, g) ->
                      commitEntry(pass.ops, loop.store(G, at, g), at, storesS, g, commit)));
    }
  }

  private static void commitEntry(
      VectorOps ops, LoopBuilder loop, Address at, boolean storesS, Expr g, EntryWork further) {
    loop.store(X, at, ops.stepped(at));
    if (storesS) {
      loop.store(S, at, ops.change(at));
    }
    further.add(ops, loop, at, ops.stepped(at), g);
  }

  private void runStoppably(String name, Function<PassBuilder, List<Step>> steps) {
    runner.prepare(name, () -> steps.apply(new PassBuilder(plan, slots, constraints())));
    run(name, 0, steps);
  }

  public void run(String name, int length, Function<PassBuilder, List<Step>> steps) {
    runner.run(name, length, () -> steps.apply(new PassBuilder(plan, slots, constraints())));
  }
}
