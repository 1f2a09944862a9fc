package dev.conjugo.kernels.internal.numerics.workspace;

import static dev.conjugo.kernels.internal.numerics.workspace.Slots.G;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.OPERAND;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.S;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.TRIAL_G;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.X;

import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.numerics.workspace.Slots.Scalar;
import java.util.List;
import java.util.function.ToDoubleBiFunction;

/**
 * A workspace around user code. The code fills a trial gradient at a trial point, and committing a
 * step swaps those buffers in. A step too short to change the point calls nothing.
 */
final class CallbackWorkspace extends BasicWorkspace {
  static final int VECTORS = 5;
  private static final Slots SLOTS = new Slots(Slots.NAMED_ARRAYS, 0);

  private final ToDoubleBiFunction<double[], double[]> function;
  private Vector trialX;

  /** The step whose point trialX holds, or NaN. */
  private double placed = Double.NaN;

  /** Whether the trial gradient and trialF belong to trialX. */
  private boolean evaluated;

  /** Whether trialX is x to the bit. */
  private boolean unmoved;

  /** The value at x, or NaN when unknown. */
  private double f = Double.NaN;

  private double trialF;

  CallbackWorkspace(
      Engine engine,
      ToDoubleBiFunction<double[], double[]> function,
      BoundsAndPenalty constraints,
      double[] start) {
    super(engine, Layout.plain(start.length), SLOTS, constraints, start);
    this.function = function;
    trialX = engine.allocate(start.length);
    runner.bind(TRIAL_G, engine.allocate(start.length));
  }

  @Override
  public double valueAndGradient() {
    forget();
    f = evaluateAt(x(), g());
    return f;
  }

  @Override
  public Trial evaluate() {
    valueAndGradient();
    sweep("norms", loop -> ops.norms(loop, ops.load(G, EACH)));
    return atStart(f);
  }

  @Override
  public double gradientAt(Vector point, Vector gradient) {
    return call(point, gradient);
  }

  @Override
  public Trial probe(double step) {
    runner.set(Scalar.STEP, step);
    if (step != placed) {
      runner.bind(OPERAND, trialX);
      sweep(
          "place",
          loop -> {
            place(loop, ops.stepped(EACH));
            loop.sum(
                SLOTS.register(Scalar.CHANGED),
                differs(ops.stepped(EACH), ops.load(OPERAND, EACH)));
          });
      placedAt(step, evaluated && runner.get(Scalar.CHANGED) == 0);
    }
    if (!evaluated) {
      if (unmoved && !Double.isNaN(f)) {
        sweep("reuse", loop -> loop.store(TRIAL_G, 0, ops.load(G, EACH)));
        trialF = f;
      } else {
        trialF = evaluateAt(trialX, runner.array(TRIAL_G));
      }
      evaluated = true;
    }
    sweep("trial", loop -> ops.trial(loop, EACH, ops.load(TRIAL_G, EACH)));
    return trial(step, trialF);
  }

  @Override
  public DirectionProducts advance(double step, double theta, double beta, double nextStep) {
    move(step);
    runner.set(Scalar.THETA, theta);
    runner.set(Scalar.BETA, beta);
    prepareTurn(nextStep);
    sweep("advance", loop -> turn(loop, ops.conjugate(EACH, ops.load(G, EACH))));
    placedAt(nextStep, false);
    return directionProducts();
  }

  @Override
  public DirectionProducts setDirection(double[] weights, List<Vector> terms, double nextStep) {
    prepareTurn(nextStep);
    sweep(
        "direction",
        runner.bindCombination(weights, terms),
        (loop, count) -> turn(loop, ops.combination(EACH, count)));
    placedAt(nextStep, false);
    return directionProducts();
  }

  @Override
  public void move(double step) {
    requireProbed(step);
    Vector oldX = x();
    Vector oldG = g();
    runner.bind(X, trialX);
    runner.bind(G, runner.array(TRIAL_G));
    runner.bind(TRIAL_G, oldG);
    trialX = oldX;
    forget();
    f = trialF;
  }

  @Override
  void movePair(double step, int others) {
    requireProbed(step);
    runner.set(Scalar.STEP, step);
    sweep(
        "pair",
        others,
        (loop, count) -> {
          loop.store(S, 0, ops.change(EACH));
          ops.pair(loop, EACH, ops.stepped(EACH), ops.load(TRIAL_G, EACH), ops.change(EACH), count);
        });
    move(step);
  }

  @Override
  void forget() {
    placed = Double.NaN;
    evaluated = false;
    f = Double.NaN;
  }

  /** Calls the code, and makes its gradient the one that the solver goes by. */
  private double evaluateAt(Vector point, Vector gradient) {
    double smooth = call(point, gradient);
    if (!constraints().isNone()) {
      runner.bind(OPERAND, gradient);
      runner.bindList(List.of(point));
      Expr z = ops.load(SLOTS.term(0), EACH);
      sweep(
          "project",
          loop -> {
            loop.store(OPERAND, 0, ops.projection.gradient(EACH, z, ops.load(OPERAND, EACH)));
            ops.projection.addPenalty(loop, EACH, z);
          });
    }
    return withPenalty(smooth);
  }

  private double call(Vector x, Vector gradient) {
    double value = function.applyAsDouble(engine().fetch(x), engine().stage(gradient));
    engine().publish(gradient);
    return value;
  }

  private void prepareTurn(double nextStep) {
    runner.bind(OPERAND, trialX);
    runner.set(Scalar.NEXT_STEP, nextStep);
  }

  private void turn(LoopBuilder loop, Expr d) {
    PassBuilder.Departure from = ops.leaving(EACH, ops.load(X, EACH), ops.load(G, EACH), d);
    ops.directionProducts(loop, EACH, from);
    place(loop, ops.nextPoint(EACH, from.x(), from.d()));
  }

  private void place(LoopBuilder loop, Expr point) {
    loop.store(OPERAND, 0, point);
    loop.sum(SLOTS.register(Scalar.MOVED), differs(point, ops.load(X, EACH)));
  }

  private static Expr differs(Expr a, Expr b) {
    return a.apply(Op.EQUAL, b).select(a.graph().constant(0), a.graph().constant(1));
  }

  private void placedAt(double step, boolean stillEvaluated) {
    placed = step;
    evaluated = stillEvaluated;
    unmoved = runner.get(Scalar.MOVED) == 0;
  }

  private void requireProbed(double step) {
    if (step != placed || !evaluated) {
      throw new IllegalStateException("Step " + step + " was not the latest probed");
    }
  }
}
