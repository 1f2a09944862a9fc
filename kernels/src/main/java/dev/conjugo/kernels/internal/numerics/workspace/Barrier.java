package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The vectors and passes of a primal-dual interior method: a point strictly within the bounds, the
 * smooth gradient there, and a multiplier for each bound. A variable with no room at all stays put.
 */
public final class Barrier {
  public static final int VECTORS = 8;

  /** A step leaves at least this share of each slack and multiplier. */
  private static final double KEPT = 0.01;

  /** A variable with no room is held by this many times its diagonal entry. */
  public static final double RIGID = 1e8;

  /** A chord to a bound overshoots by this factor, so that rounding cannot leave it short. */
  private static final double OVERSHOOT = 1 + 0x1p-40;

  /** The diagonal entry of a variable that has no curvature. */
  public static final double EMPTY_ROW = 1e-30;

  private static final Address EACH = BasicWorkspace.EACH;

  public final Vector point;
  public final Vector gradient;
  public final Vector lowerMultipliers;
  public final Vector upperMultipliers;

  /** The right side of the Newton equations, and their solution. */
  public final Vector force;

  public final Vector step;

  /**
   * Where the step leads, and the gradient there. After a commit, the point on the bounds that it
   * suggests.
   */
  public final Vector next;

  public final Vector nextGradient;

  private final BasicWorkspace workspace;
  private final VectorOps ops;
  private final Slots slots;
  private final List<Vector> vectors;
  private final Expr zero;

  public Barrier(Workspace workspace) {
    this.workspace = (BasicWorkspace) workspace;
    ops = this.workspace.ops;
    slots = this.workspace.slots;
    vectors = Stream.generate(workspace::borrow).limit(VECTORS).toList();
    point = vectors.get(0);
    gradient = vectors.get(1);
    lowerMultipliers = vectors.get(2);
    upperMultipliers = vectors.get(3);
    force = vectors.get(4);
    step = vectors.get(5);
    next = vectors.get(6);
    nextGradient = vectors.get(7);
    zero = each(point).graph().constant(0);
  }

  /**
   * A product of multiplier and slack that suits the gradient at a point this far from the bounds.
   */
  public double firstGap(double margin) {
    run(
        "barrier gap",
        point,
        margin,
        0,
        loop -> {
          Expr room = given(0).apply(Op.MIN, slack(lower())).apply(Op.MIN, slack(upper()));
          loop.sum(sum(0), each(gradient).apply(Op.ABS).times(room));
        });
    return result(0) / workspace.size();
  }

  /** Sets each multiplier so that its product with the slack is mu. */
  public void centre(double mu) {
    run(
        "barrier centre",
        point,
        mu,
        0,
        loop -> sides().forEach(side -> store(loop, side.multipliers, overSlack(side, given(0)))));
  }

  /**
   * Sets the force toward the path's point for mu, and turns the Hessian's diagonal into what the
   * barrier adds to it.
   */
  public void linearise(double mu, Vector diagonal, Vector stiffness) {
    run(
        "barrier system",
        diagonal,
        mu,
        0,
        loop -> {
          Expr added = zero;
          Expr pull = each(gradient).negate();
          for (Side side : sides()) {
            added = added.plus(overSlack(side, each(side.multipliers)));
            pull = pull.plus(overSlack(side, given(0)).times(side.sign));
          }
          store(loop, step, hasRoom().select(added, operand().times(RIGID)));
          store(
              loop,
              force,
              hasRoom().apply(Op.AND, isUnread(gradient).apply(Op.NOT)).select(pull, zero));
        });
    workspace.copy(step, stiffness);
  }

  /** The gradient's and the force's products with a move. */
  public record Move(double slope, double work) {}

  /** Sets the next point, by a share of the step that each variable cuts short for itself. */
  public Move advance(double share) {
    run(
        "barrier advance",
        point,
        share,
        0,
        loop -> {
          Expr move = given(0).times(each(step));
          for (Side side : sides()) {
            Expr limit = slack(side).times(KEPT - 1);
            move = move.times(side.sign).apply(Op.LESS, limit).select(limit.times(side.sign), move);
          }
          move = hasRoom().select(move, zero);
          store(loop, next, each(point).plus(move));
          loop.sum(sum(0), each(gradient).times(move)).sum(sum(1), each(force).times(move));
        });
    return new Move(result(0), result(1));
  }

  /**
   * Goes to the next point, with the multipliers. Then next is that point with each variable on its
   * bound whose own Newton step would take it there.
   *
   * @return the mean product of multiplier and slack
   */
  public double commit(double mu, double share, Vector diagonal) {
    run(
        "barrier commit",
        diagonal,
        mu,
        share,
        loop -> {
          Expr rounded = each(next);
          for (Side side : sides()) {
            Expr z = each(side.multipliers);
            Expr newton = overSlack(side, given(0).minus(z.times(each(step)).times(side.sign)));
            Expr moved = z.plus(newton.minus(z).times(given(1))).apply(Op.MAX, z.times(KEPT));
            Expr left = each(next).minus(side.bound).times(side.sign);
            Expr counts = isBarred(side);
            store(loop, side.multipliers, moved);
            loop.sum(sum(0), counts.select(moved.times(left), zero))
                .sum(sum(1), counts.select(zero.plus(1), zero));
            rounded = left.times(operand()).apply(Op.LESS, moved).select(side.bound, rounded);
          }
          store(loop, point, each(next));
          store(loop, gradient, each(nextGradient));
          store(loop, next, isUnread(nextGradient).select(ops.load(Slots.X, EACH), rounded));
        });
    return result(0) / result(1);
  }

  /**
   * Sets the workspace's d to the way from its x to next. Unlike other directions, it may move an
   * active variable.
   */
  public DirectionProducts setChord() {
    workspace.forget();
    run(
        "barrier chord",
        point,
        0,
        0,
        loop -> {
          Expr way = each(next).minus(ops.load(Slots.X, EACH));
          Expr ends = way;
          for (Side side : sides()) {
            ends = each(next).apply(Op.EQUAL, side.bound).select(way.times(OVERSHOOT), ends);
          }
          ops.directionProducts(
              loop,
              EACH,
              new PassBuilder.Departure(ops.load(Slots.X, EACH), ops.load(Slots.G, EACH), ends));
        });
    return workspace.directionProducts();
  }

  /** The sign is that of the way inward. */
  private record Side(Expr bound, int sign, Vector multipliers) {}

  private Side lower() {
    return new Side(ops.projection.lower(EACH), 1, lowerMultipliers);
  }

  private Side upper() {
    return new Side(ops.projection.upper(EACH), -1, upperMultipliers);
  }

  private List<Side> sides() {
    BoundsAndPenalty bounds = workspace.constraints();
    return !bounds.hasUpper()
        ? List.of(lower())
        : !bounds.hasLower() ? List.of(upper()) : List.of(lower(), upper());
  }

  private Expr slack(Side side) {
    return each(point).minus(side.bound).times(side.sign);
  }

  private Expr hasRoom() {
    return zero.apply(Op.LESS, slack(lower()).apply(Op.MIN, slack(upper())));
  }

  /** Whether f seems not to depend on a variable, where the operand is the Hessian's diagonal. */
  private Expr isUnread(Vector slopes) {
    return each(slopes)
        .apply(Op.EQUAL, zero)
        .apply(Op.AND, operand().apply(Op.LESS_EQUAL, zero.plus(EMPTY_ROW)));
  }

  private Expr isBarred(Side side) {
    return hasRoom().apply(Op.AND, slack(side).apply(Op.LESS, zero.plus(Double.POSITIVE_INFINITY)));
  }

  private Expr overSlack(Side side, Expr value) {
    return hasRoom().select(value.over(slack(side)), zero);
  }

  private Expr each(Vector vector) {
    return ops.load(slots.term(vectors.indexOf(vector)), EACH);
  }

  private void store(LoopBuilder loop, Vector vector, Expr value) {
    loop.store(slots.term(vectors.indexOf(vector)), 0, value);
  }

  private Expr operand() {
    return ops.load(Slots.OPERAND, EACH);
  }

  private Expr given(int j) {
    return zero.graph().register(slots.listed(j));
  }

  private int sum(int j) {
    return slots.listed(2 + j);
  }

  private double result(int j) {
    return workspace.runner.listed(2 + j);
  }

  private void run(
      String name, Vector operand, double first, double second, Consumer<LoopBuilder> body) {
    workspace.runner.bind(Slots.OPERAND, operand);
    workspace.runner.bindCombination(Arrays.copyOf(new double[] {first, second}, VECTORS), vectors);
    workspace.sweep(name, body);
  }
}
