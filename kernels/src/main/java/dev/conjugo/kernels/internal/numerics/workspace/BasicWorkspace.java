package dev.conjugo.kernels.internal.numerics.workspace;

import static dev.conjugo.kernels.internal.numerics.workspace.Slots.D;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.G;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.OPERAND;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.S;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.X;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.Y;

import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.numerics.workspace.Slots.Scalar;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The part of a workspace that is the same for any objective. */
public abstract class BasicWorkspace implements Workspace {
  /** The entry of each vector that a loop over whole vectors visits. */
  static final Address EACH = Address.flat(0);

  final PassRunner runner;
  final VectorOps ops;
  private final Engine engine;
  private final Layout layout;
  final Slots slots;
  private BoundsAndPenalty constraints;
  private final Map<Class<?>, Object> parts = new HashMap<>();

  /** The slots whose vectors hold tables or constraints. */
  private final BitSet filled = new BitSet();

  private final List<Vector> spares = new ArrayList<>();
  private int borrowed;
  private double @Nullable [][] inUserOrder;

  BasicWorkspace(
      Engine engine, Layout layout, Slots slots, BoundsAndPenalty constraints, double[] start) {
    this.constraints = constraints;
    this.engine = engine;
    this.layout = layout;
    this.slots = slots;
    Vector x = engine.allocate(layout.n());
    runner = new PassRunner(engine, slots, x);
    runner.bind(G, engine.allocate(layout.n()));
    runner.bind(D, engine.allocate(layout.n()));
    ops = new VectorOps(new Graph(), slots, constraints);
    begin(null, start);
  }

  /** Begins another solve, under constraints {@link BoundsAndPenalty#isLike like} those before. */
  public void restart(BoundsAndPenalty others, double[] start) {
    BoundsAndPenalty before = constraints;
    constraints = others;
    borrowed = 0;
    clear(d());
    forget();
    begin(before, start);
    parts.values().stream()
        .filter(Reusable.class::isInstance)
        .forEach(part -> ((Reusable) part).restart());
  }

  private void begin(@Nullable BoundsAndPenalty before, double[] start) {
    double[] inside = constraints.projected(start);
    // Zeros need not cross to a device.
    if (!isZero(inside)) {
      layout.scatter(inside, engine.stage(x()));
      engine.publish(x());
    } else if (before != null) {
      clear(x());
    }
    bind(before, BoundsAndPenalty::lower, Slots.LOWER, Scalar.LOWER);
    bind(before, BoundsAndPenalty::upper, Slots.UPPER, Scalar.UPPER);
    bind(before, BoundsAndPenalty::weights, Slots.WEIGHTS, Scalar.WEIGHT);
  }

  private void clear(Vector vector) {
    runner.bind(OPERAND, vector);
    sweep("clear", loop -> loop.store(OPERAND, 0, ops.load(X, EACH).times(0)));
  }

  @Override
  public final Vector borrow() {
    if (borrowed == spares.size()) {
      spares.add(engine.allocate(size()));
    } else {
      Vector operand = runner.array(OPERAND);
      clear(spares.get(borrowed));
      runner.bind(OPERAND, operand);
    }
    return spares.get(borrowed++);
  }

  @Override
  public final <T> T shared(Class<T> kind, Supplier<T> make) {
    return kind.cast(parts.computeIfAbsent(kind, unused -> make.get()));
  }

  /** Frees what the slot held before. */
  final void replace(int slot, Supplier<Vector> vector) {
    if (filled.get(slot)) {
      engine.free(runner.array(slot));
    }
    filled.set(slot);
    runner.bind(slot, vector.get());
  }

  private static boolean isZero(double[] values) {
    for (double value : values) {
      if (Double.doubleToRawLongBits(value) != 0) {
        return false;
      }
    }
    return true;
  }

  @SuppressWarnings("ReferenceEquality") // An array that is given again may hold other numbers.
  private void bind(
      @Nullable BoundsAndPenalty before,
      Function<BoundsAndPenalty, PerVariable> side,
      int slot,
      Scalar uniform) {
    PerVariable each = side.apply(constraints);
    double[] values = each.array();
    if (values == null) {
      runner.set(uniform, each.uniform());
    } else if (before == null || side.apply(before) != each) {
      double[] inPlanes = layout.interleaved() ? new double[values.length] : values;
      if (layout.interleaved()) {
        layout.scatter(values, inPlanes);
      }
      replace(slot, () -> engine.adopt(inPlanes));
    }
  }

  @Override
  public final BoundsAndPenalty constraints() {
    return constraints;
  }

  @Override
  public final double curvature(Trial latest, double slope) {
    return constraints.isNone() ? latest.step() * (latest.gd() - slope) : runner.get(Scalar.SY);
  }

  @Override
  public final void zeroActive(Vector vector) {
    if (!constraints.isNone()) {
      runner.bind(OPERAND, vector);
      sweep(
          "zero-active",
          loop -> {
            Expr entry = ops.load(OPERAND, EACH);
            loop.store(
                OPERAND,
                0,
                ops.projection.ifActive(
                    EACH, ops.load(X, EACH), ops.load(G, EACH), entry.graph().constant(0), entry));
          });
    }
  }

  @Override
  public final void zeroHeld(Vector vector, Vector smoothGradient) {
    rewrite(
        "zero-held",
        vector,
        smoothGradient,
        (entry, smooth) ->
            ops.projection.ifActive(
                EACH,
                ops.load(X, EACH),
                ops.load(G, EACH),
                ops.projection.ifLoose(EACH, smooth, entry),
                entry));
  }

  /** Multiplies the entries of the variables that equal bounds fix. */
  public final void scaleFixed(Vector vector, double factor) {
    runner.set(Scalar.FACTOR, factor);
    rewrite(
        "scale-fixed",
        vector,
        vector,
        (entry, unused) ->
            ops.projection
                .lower(EACH)
                .apply(Op.LESS, ops.projection.upper(EACH))
                .select(entry, entry.times(ops.scalar(Scalar.FACTOR))));
  }

  @Override
  public final void zeroWith(Vector vector, Vector other) {
    rewrite(
        "zero-with",
        vector,
        other,
        (entry, test) -> test.apply(Op.EQUAL, test.graph().constant(0)).select(test, entry));
  }

  @Override
  public final void randomise(Vector vector, long seed) {
    runner.set(Scalar.SEED, new SplittableRandom(seed).nextDouble());
    rewrite(
        "randomise",
        vector,
        vector,
        (entry, unused) -> {
          // The golden ratio spreads the indices evenly, and a steep parabola shuffles them.
          Expr even =
              fraction(
                  entry.graph().index(0).times(0.6180339887498949).plus(ops.scalar(Scalar.SEED)));
          return fraction(even.plus(1).squared().times(1234567.891)).plus(-0.25);
        });
  }

  private static Expr fraction(Expr value) {
    return value.minus(value.apply(Op.FLOOR));
  }

  private void rewrite(String name, Vector vector, Vector other, BinaryOperator<Expr> entry) {
    runner.bind(OPERAND, vector);
    runner.bindList(List.of(other));
    sweep(
        name,
        loop ->
            loop.store(
                OPERAND, 0, entry.apply(ops.load(OPERAND, EACH), ops.load(slots.term(0), EACH))));
  }

  @Override
  public final void forgetProbes() {
    forget();
  }

  @Override
  public final double changeByGradients() {
    return runner.get(Scalar.TRAPEZOID) / 2;
  }

  @Override
  public final long countAtBreakpoints(double step) {
    runner.set(Scalar.STEP, step);
    sweep(
        "count-free",
        loop -> {
          Expr point = ops.stepped(EACH);
          Expr one = point.graph().constant(1);
          loop.sum(slots.listed(0), ops.projection.unlessAtBreakpoint(EACH, point, one));
        });
    return size() - (long) runner.listed(0);
  }

  @Override
  public final void moveInside(Vector point, double margin) {
    if (constraints.hasBounds()) {
      runner.bind(OPERAND, point);
      runner.set(Scalar.MARGIN, margin);
      sweep(
          "move-inside",
          loop ->
              loop.store(
                  OPERAND,
                  0,
                  ops.projection.inside(EACH, ops.scalar(Scalar.MARGIN), ops.load(OPERAND, EACH))));
    }
  }

  /** f at the point last evaluated, given its smooth part. */
  final double withPenalty(double smooth) {
    return constraints.hasPenalty() ? smooth + runner.get(Scalar.PENALTY) : smooth;
  }

  public final PassRunner runner() {
    return runner;
  }

  /** Commits the step, stores s and y, and runs {@link VectorOps#pair} with that many others. */
  abstract void movePair(double step, int others);

  /** Drops whatever was worked out ahead, since x, g or d may have changed. */
  abstract void forget();

  @Override
  public final Engine engine() {
    return engine;
  }

  @Override
  public final int size() {
    return layout.n();
  }

  @Override
  public final Vector x() {
    return runner.array(X);
  }

  @Override
  public final Vector g() {
    return runner.array(G);
  }

  @Override
  public final Vector d() {
    return runner.array(D);
  }

  @Override
  public final double[][] move(double step, Vector s, Vector y, List<Vector> basis) {
    var others = new ArrayList<>(basis);
    others.removeIf(vector -> vector.equals(s) || vector.equals(y));
    runner.bind(S, s);
    runner.bind(Y, y);
    movePair(step, runner.bindList(others));
    double[][] products = new double[2][basis.size()];
    for (int j = 0, other = 2; j < basis.size(); j++) {
      int column = basis.get(j).equals(s) ? 0 : basis.get(j).equals(y) ? 1 : other++;
      products[0][j] = runner.listed(2 * column);
      products[1][j] = runner.listed(2 * column + 1);
    }
    return products;
  }

  @Override
  public final void returnTo(Vector point, Vector gradient) {
    copy(point, x());
    copy(gradient, g());
    forget();
  }

  @Override
  public final void combine(Vector target, double[] weights, List<Vector> terms) {
    runner.bind(OPERAND, target);
    sweep(
        "combine",
        runner.bindCombination(weights, terms),
        (loop, count) -> loop.store(OPERAND, 0, ops.combination(EACH, count)));
  }

  @Override
  public final double[] products(Vector v, List<Vector> basis) {
    double[] products = new double[basis.size()];
    if (basis.isEmpty()) {
      return products;
    }
    runner.bind(OPERAND, v);
    sweep(
        "products",
        runner.bindList(basis),
        (loop, count) -> {
          for (int j = 0; j < count; j++) {
            loop.sum(slots.listed(j), ops.load(OPERAND, EACH).times(ops.load(slots.term(j), EACH)));
          }
        });
    for (int j = 0; j < products.length; j++) {
      products[j] = runner.listed(j);
    }
    return products;
  }

  @Override
  public final void point(double step, Vector target) {
    runner.bind(OPERAND, target);
    runner.set(Scalar.STEP, step);
    if (step == 0) {
      sweep("copy", loop -> loop.store(OPERAND, 0, ops.load(X, EACH)));
    } else {
      sweep("point", loop -> loop.store(OPERAND, 0, ops.stepped(EACH)));
    }
  }

  @Override
  public final void read(Vector vector, double[] values) {
    layout.gather(engine.fetch(vector), values);
  }

  @Override
  public final void write(double[] values, Vector vector) {
    layout.scatter(values, engine.stage(vector));
    engine.publish(vector);
    if (vector.equals(x()) || vector.equals(g()) || vector.equals(d())) {
      forget();
    }
  }

  @Override
  public final boolean isInUserOrder() {
    return !layout.interleaved();
  }

  @Override
  public final void reorder(Vector from, Vector to, boolean toUserOrder) {
    runner.bind(OPERAND, from);
    runner.bind(S, to);
    runner.run(
        toUserOrder ? "to-user-order" : "from-user-order",
        0,
        () -> {
          var loops = new ArrayList<Loop>();
          for (int plane = 0; plane < layout.period(); plane++) {
            Address own = Address.flat(layout.base(plane));
            Address users = layout.interleaved() ? Address.along(0, layout.period(), plane) : own;
            var loop =
                new LoopBuilder()
                    .store(
                        S, toUserOrder ? users : own, ops.load(OPERAND, toUserOrder ? own : users));
            loops.add(loop.over(0, layout.rows(plane)));
          }
          return List.of(new Step.Sweep(loops));
        });
    if (to.equals(x())) {
      forget();
    }
  }

  @Override
  public final void onHost(Vector v, Vector z, BiConsumer<double[], double[]> code) {
    if (!layout.interleaved()) {
      code.accept(engine.fetch(v), engine.stage(z));
      engine.publish(z);
      return;
    }
    if (inUserOrder == null) {
      inUserOrder = new double[2][size()];
    }
    read(v, inUserOrder[0]);
    code.accept(inUserOrder[0], inUserOrder[1]);
    write(inUserOrder[1], z);
  }

  @Override
  public final double[] finish(Vector vector) {
    if (!layout.interleaved()) {
      return engine.fetch(vector);
    }
    double[] values = engine.stage(vector.equals(d()) ? g() : d());
    read(vector, values);
    return values;
  }

  /** Runs one loop over whole vectors, in which the layout plays no part. */
  final void sweep(String name, Consumer<LoopBuilder> body) {
    sweep(name, 0, (loop, length) -> body.accept(loop));
  }

  /** The same with a list of this many vectors. */
  void sweep(String name, int length, ObjIntConsumer<LoopBuilder> body) {
    runner.run(
        name,
        length,
        () -> {
          var loop = new LoopBuilder();
          body.accept(loop, length);
          return List.of(new Step.Sweep(List.of(loop.over(0, size()))));
        });
  }

  final Trial atStart(double f) {
    return new Trial(0, f, 0, runner.get(Scalar.GG), 0, 0, runner.get(Scalar.G_MAX));
  }

  final Trial trial(double step, double f) {
    return new Trial(
        step,
        f,
        runner.get(Scalar.GD),
        runner.get(Scalar.GG),
        runner.get(Scalar.GY),
        runner.get(Scalar.YY),
        runner.get(Scalar.G_MAX));
  }

  final DirectionProducts directionProducts() {
    return new DirectionProducts(runner.get(Scalar.DIRECTION_GD), runner.get(Scalar.DIRECTION_DD));
  }
}
