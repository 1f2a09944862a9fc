package dev.conjugo.kernels.internal.workspace;

import static dev.conjugo.kernels.internal.workspace.Slots.D;
import static dev.conjugo.kernels.internal.workspace.Slots.G;
import static dev.conjugo.kernels.internal.workspace.Slots.X;
import static dev.conjugo.kernels.internal.workspace.Slots.Y;

import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop.Fold;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.workspace.Slots.Scalar;

/** The solver's own vector ops on one entry, ready to be fused into any loop that visits it. */
public final class VectorOps {
  private final Graph graph;
  private final Slots slots;

  private final FeasibleSet feasible;

  VectorOps(Graph graph, Slots slots, FeasibleSet feasible) {
    this.feasible = feasible;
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
    return feasible.project(load(X, at).plus(change(at)), at);
  }

  /** Likewise for the first step along a direction that this pass makes. */
  Expr nextPoint(Address at, Expr x, Expr d) {
    return feasible.project(x.plus(scalar(Scalar.NEXT_STEP).times(d)), at);
  }

  /** step d. */
  Expr change(Address at) {
    return scalar(Scalar.STEP).times(load(D, at));
  }

  /** -theta g + beta d. */
  Expr conjugate(Address at, Expr g) {
    return scalar(Scalar.BETA).times(load(D, at)).minus(scalar(Scalar.THETA).times(g));
  }

  Expr combination(Address at, int terms) {
    Expr sum = graph.constant(0);
    for (int j = 0; j < terms; j++) {
      sum = sum.plus(graph.register(slots.listed(j)).times(load(slots.term(j), at)));
    }
    return sum;
  }

  void norms(LoopBuilder loop, Expr g) {
    loop.sum(slots.register(Scalar.GG), g.squared());
    loop.reduce(slots.register(Scalar.G_MAX), Fold.MAX, g.apply(Op.ABS));
  }

  void slope(LoopBuilder loop, Expr g, Expr d) {
    loop.sum(slots.register(Scalar.GD), g.times(d));
  }

  /** The inner products of a {@link Trial} with gradient g, where p is the previous one. */
  void trial(LoopBuilder loop, Expr g, Expr p, Expr d) {
    Expr y = g.minus(p);
    norms(loop, g);
    slope(loop, g, d);
    loop.sum(slots.register(Scalar.GY), g.times(y));
    loop.sum(slots.register(Scalar.YY), y.squared());
  }

  /** Stores a new direction and measures its {@link DirectionProducts}. */
  void directionProducts(LoopBuilder loop, Address at, Expr g, Expr d) {
    loop.store(D, at, d);
    loop.sum(slots.register(Scalar.DIRECTION_GD), g.times(d));
    loop.sum(slots.register(Scalar.DIRECTION_DD), d.squared());
  }

  /** Stores a new point, its gradient and the direction from it. */
  public void depart(LoopBuilder loop, Address at, PassBuilder.Departure from) {
    directionProducts(loop.store(X, at, from.x()).store(G, at, from.g()), at, from.g(), from.d());
  }

  /** Stores y, and multiplies the new g and y by each of: s, y, and that many listed vectors. */
  void pair(LoopBuilder loop, Address at, Expr g, Expr s, int others) {
    Expr y = g.minus(load(G, at));
    loop.store(Y, at, y);
    for (int j = 0; j < others + 2; j++) {
      Expr v = j == 0 ? s : j == 1 ? y : load(slots.term(j - 2), at);
      loop.sum(slots.listed(2 * j), g.times(v));
      loop.sum(slots.listed(2 * j + 1), y.times(v));
    }
  }
}
