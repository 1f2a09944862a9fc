package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.engine.Call;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.List;
import java.util.function.Function;

/**
 * Solves a coarse level by one or two steps of flexible conjugate gradients under its own cycle.
 * This K-cycle (Notay and Vassilevski 2008) makes up for the crudeness of constant aggregates.
 */
final class KrylovSteps {
  /** A second direction this close to the first adds only rounding. */
  private static final double DEPENDENT = 1e-10;

  /** The registers of v'Av and v'r for each direction v, and of the directions' product under A. */
  private static final int FIRST = 0;

  private static final int SECOND = 2;
  private static final int COUPLING = 4;

  final Vector residual;
  final Vector solution;

  private final Multigrid multigrid;
  private final Vector second;
  private final double[] registers = new double[COUPLING + 1];
  private final Routine measureFirst;
  private final Routine stepOnce;
  private final Routine reduce;
  private final Routine measureSecond;
  private final Routine stepTwice;

  KrylovSteps(Multigrid multigrid) {
    this.multigrid = multigrid;
    Resources resources = multigrid.level.resources;
    int n = multigrid.level.size();
    residual = resources.allocate(n);
    solution = resources.allocate(n);
    second = resources.allocate(n);
    Vector image = resources.allocate(n);
    measureFirst =
        measuring(
            solution, FIRST, (steps, loop, product) -> loop.store(steps.slot(image), 0, product));
    measureSecond =
        measuring(
            second,
            SECOND,
            (steps, loop, product) ->
                loop.sum(COUPLING, steps.each(second).times(steps.each(image))));
    stepOnce = combining(solution, second, graph -> ifCurved(firstStep(graph), graph.constant(0)));
    reduce =
        combining(residual, image, graph -> ifCurved(graph.constant(1), firstStep(graph).negate()));
    stepTwice = combining(solution, second, KrylovSteps::bothSteps);
  }

  /** Adds the calls of this many steps, none of which the host has to look at. */
  void solve(int steps, List<Call> calls) {
    multigrid.cycle(residual, solution, calls);
    if (multigrid.isExact()) {
      return;
    }
    calls.add(measureFirst.call(registers));
    if (steps == 1) {
      calls.add(stepOnce.call(registers));
      return;
    }
    calls.add(reduce.call(registers));
    multigrid.cycle(residual, second, calls);
    calls.add(measureSecond.call(registers));
    calls.add(stepTwice.call(registers));
  }

  private record Weights(Expr first, Expr second) {}

  private static Expr firstStep(Graph graph) {
    return graph.register(FIRST + 1).over(graph.register(FIRST));
  }

  private static Weights bothSteps(Graph graph) {
    Expr curvature = graph.register(SECOND);
    Expr overlap = graph.register(COUPLING).over(graph.register(FIRST));
    Expr remaining = curvature.minus(overlap.times(graph.register(COUPLING)));
    Expr independent = curvature.times(DEPENDENT).apply(Op.LESS, remaining);
    Expr next = independent.select(graph.register(SECOND + 1).over(remaining), graph.constant(0));
    return ifCurved(firstStep(graph).minus(overlap.times(next)), next);
  }

  /** Zeros where the first direction has no curvature, as when the residual is 0. */
  private static Weights ifCurved(Expr first, Expr second) {
    Expr zero = first.graph().constant(0);
    Expr curved = zero.apply(Op.LESS, first.graph().register(FIRST));
    return new Weights(curved.select(first, zero), curved.select(second, zero));
  }

  private interface WithProduct {
    void add(Routine steps, LoopBuilder loop, Expr product);
  }

  /** Leaves v'Av in a register, and v'r in the next. */
  private Routine measuring(Vector v, int register, WithProduct further) {
    return multigrid.level.resources.routine(
        steps ->
            multigrid.level.withProduct(
                steps,
                v,
                (loop, product) -> {
                  Expr own = steps.each(v);
                  loop.sum(register, own.times(product))
                      .sum(register + 1, own.times(steps.each(residual)));
                  further.add(steps, loop, product);
                }));
  }

  /** Sets a to a combination of a and b. */
  private Routine combining(Vector a, Vector b, Function<Graph, Weights> weights) {
    return multigrid.level.resources.routine(
        steps -> {
          Weights of = weights.apply(steps.graph);
          Expr sum = of.first.times(steps.each(a)).plus(of.second.times(steps.each(b)));
          steps.sweep(a.length(), loop -> loop.store(steps.slot(a), 0, sum));
        });
  }
}
