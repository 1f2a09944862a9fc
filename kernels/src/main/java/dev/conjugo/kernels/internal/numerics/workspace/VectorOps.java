package dev.conjugo.kernels.internal.numerics.workspace;

import static dev.conjugo.kernels.internal.numerics.workspace.Slots.D;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.G;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.X;
import static dev.conjugo.kernels.internal.numerics.workspace.Slots.Y;

import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop.Fold;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.numerics.workspace.PassBuilder.Departure;
import dev.conjugo.kernels.internal.numerics.workspace.Slots.Scalar;
import java.util.function.IntFunction;

/** The solver's own vector work on one entry, ready to be fused into any loop that visits it. */
public final class VectorOps {
  private final Graph graph;
  private final Slots slots;

  private final boolean constrained;
  public final Projection projection;

  VectorOps(Graph graph, Slots slots, BoundsAndPenalty constraints) {
    constrained = !constraints.isNone();
    projection = new Projection(graph, slots, constraints);
    this.graph = graph;
    this.slots = slots;
  }

  public Expr load(int array, Address at) {
    return graph.load(array, at);
  }

  Expr scalar(Scalar scalar) {
    return graph.register(slots.register(scalar));
  }

  /** The point that the step leads to: x + step d, projected. */
  public Expr stepped(Address at) {
    return along(at, load(X, at), scalar(Scalar.STEP), load(D, at));
  }

  /** Likewise for the first step along a direction that this pass makes. */
  Expr nextPoint(Address at, Expr x, Expr d) {
    return along(at, x, scalar(Scalar.NEXT_STEP), d);
  }

  private Expr along(Address at, Expr x, Expr step, Expr d) {
    return projection.point(at, x, x.plus(step.times(d)));
  }

  /** What the step adds to x. */
  Expr change(Address at) {
    return constrained ? stepped(at).minus(load(X, at)) : scalar(Scalar.STEP).times(load(D, at));
  }

  /** -theta g + beta d. */
  Expr conjugate(Address at, Expr g) {
    return scalar(Scalar.BETA).times(load(D, at)).minus(scalar(Scalar.THETA).times(g));
  }

  Expr combination(Address at, int terms) {
    return combination(at, terms, this::listed);
  }

  Expr combination(Address at, int terms, IntFunction<Expr> weights) {
    Expr sum = graph.constant(0);
    for (int j = 0; j < terms; j++) {
      sum = sum.plus(weights.apply(j).times(load(slots.term(j), at)));
    }
    return sum;
  }

  Expr listed(int j) {
    return graph.register(slots.listed(j));
  }

  void norms(LoopBuilder loop, Expr g) {
    loop.sum(slots.register(Scalar.GG), g.squared());
    loop.reduce(slots.register(Scalar.G_MAX), Fold.MAX, g.apply(Op.ABS));
  }

  void slope(LoopBuilder loop, Expr g, Expr d) {
    loop.sum(slots.register(Scalar.GD), g.times(d));
  }

  /** The inner products of a {@link Trial} at the step, where the gradient is g. */
  void trial(LoopBuilder loop, Address at, Expr g) {
    trial(loop, at, new Departure(load(X, at), load(G, at), load(D, at)), stepped(at), g);
  }

  /** The same at a point z along any departure. A variable that has stopped adds no slope. */
  void trial(LoopBuilder loop, Address at, Departure from, Expr z, Expr g) {
    Expr y = gradientChange(at, z, g, from.g());
    norms(loop, g);
    slope(loop, g, projection.unlessAtBreakpoint(at, z, from.d()));
    loop.sum(slots.register(Scalar.GY), g.times(y));
    loop.sum(slots.register(Scalar.YY), y.squared());
    if (constrained) {
      Expr s = z.minus(from.x());
      loop.sum(slots.register(Scalar.SY), s.times(y));
      loop.sum(slots.register(Scalar.TRAPEZOID), s.times(g.plus(from.g())));
    }
  }

  /** At a breakpoint the gradient jumps, which says nothing of the curvature. */
  private Expr gradientChange(Address at, Expr z, Expr g, Expr previous) {
    return projection.unlessAtBreakpoint(at, z, g.minus(previous));
  }

  /** Leaves a point in a direction, as far as the constraints allow. */
  public Departure leaving(Address at, Expr x, Expr g, Expr d) {
    return new Departure(x, g, projection.direction(at, x, g, d));
  }

  /** Stores a new direction and measures its {@link DirectionProducts}. */
  void directionProducts(LoopBuilder loop, Address at, Departure from) {
    loop.store(D, at, from.d());
    loop.sum(slots.register(Scalar.DIRECTION_GD), from.g().times(from.d()));
    loop.sum(slots.register(Scalar.DIRECTION_DD), from.d().squared());
  }

  /** Stores a new point, its gradient and the direction from it. */
  public void depart(LoopBuilder loop, Address at, Departure from) {
    directionProducts(loop.store(X, at, from.x()).store(G, at, from.g()), at, from);
  }

  /** Stores y, and multiplies the new g and y by each of: s, y, and that many listed vectors. */
  void pair(LoopBuilder loop, Address at, Expr x, Expr g, Expr s, int others) {
    Expr y = gradientChange(at, x, g, load(G, at));
    loop.store(Y, at, y);
    for (int j = 0; j < others + 2; j++) {
      Expr v = j == 0 ? s : j == 1 ? y : load(slots.term(j - 2), at);
      loop.sum(slots.listed(2 * j), g.times(v));
      loop.sum(slots.listed(2 * j + 1), y.times(v));
    }
  }
}
