package dev.conjugo.kernels.internal.multigrid;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.LoopBuilder;

/**
 * Solves a coarse level by one or two steps of flexible conjugate gradients under its own cycle.
 * This K-cycle (Notay and Vassilevski 2008) makes up for the crudeness of constant aggregates.
 */
final class KrylovSteps {
  /** A second direction this close to the first adds only rounding. */
  private static final double DEPENDENT = 1e-10;

  final Vector residual;
  final Vector solution;

  private final Multigrid level;
  private final Vector second;
  private final Routine measureFirst;
  private final Routine reduce;
  private final Routine measureSecond;
  private final Routine combine;

  KrylovSteps(Multigrid level) {
    this.level = level;
    Resources resources = level.matrix.resources;
    int n = level.matrix.size();
    residual = resources.allocate(n);
    solution = resources.allocate(n);
    second = resources.allocate(n);
    Vector image = resources.allocate(n);
    measureFirst =
        measuring(solution, (steps, loop, product) -> loop.store(steps.slot(image), 0, product));
    measureSecond =
        measuring(
            second,
            (steps, loop, product) -> loop.sum(2, steps.each(second).times(steps.each(image))));
    reduce = combining(residual, image);
    combine = combining(solution, second);
  }

  void solve(int steps) {
    level.cycle(residual, solution);
    if (level.isExact()) {
      return;
    }
    measureFirst.run();
    double curvature = measureFirst.registers[0];
    double first = curvature > 0 ? measureFirst.registers[1] / curvature : 0;
    double next = 0;
    if (steps > 1 && curvature > 0) {
      run(reduce, 1, -first);
      level.cycle(residual, second);
      measureSecond.run();
      double[] sums = measureSecond.registers;
      double overlap = sums[2] / curvature;
      double remaining = sums[0] - overlap * sums[2];
      next = remaining > DEPENDENT * sums[0] ? sums[1] / remaining : 0;
      first -= overlap * next;
    }
    run(combine, first, next);
  }

  private interface WithProduct {
    void add(Routine steps, LoopBuilder loop, Expr product);
  }

  /** Leaves v'Av and v'r in the first two registers. */
  private Routine measuring(Vector v, WithProduct further) {
    return level.matrix.resources.routine(
        steps ->
            level.matrix.withNeighbours(
                steps,
                at -> steps.load(v, at),
                (loop, neighbours) -> {
                  Expr own = steps.each(v);
                  Expr product =
                      level.smoother.diagonal(steps, Routine.EACH).times(own).minus(neighbours);
                  loop.sum(0, own.times(product)).sum(1, own.times(steps.each(residual)));
                  further.add(steps, loop, product);
                }));
  }

  /** Sets a to a combination of a and b. */
  private Routine combining(Vector a, Vector b) {
    Routine routine = level.matrix.resources.routine(steps -> {});
    Graph graph = routine.graph;
    Expr sum =
        graph.register(0).times(routine.each(a)).plus(graph.register(1).times(routine.each(b)));
    routine.sweep(a.length(), loop -> loop.store(routine.slot(a), 0, sum));
    return routine;
  }

  private static void run(Routine combination, double a, double b) {
    combination.registers[0] = a;
    combination.registers[1] = b;
    combination.run();
  }
}
