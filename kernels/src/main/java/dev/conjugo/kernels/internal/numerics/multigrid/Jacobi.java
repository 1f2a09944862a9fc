package dev.conjugo.kernels.internal.numerics.multigrid;

import static dev.conjugo.kernels.internal.numerics.multigrid.Routine.EACH;
import static dev.conjugo.kernels.internal.numerics.multigrid.Routine.IN;
import static dev.conjugo.kernels.internal.numerics.multigrid.Routine.OUT;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Op;

/**
 * A damped Jacobi step before and after a coarse correction. A node without links is solved exactly
 * instead, and has no part in the coarser levels.
 */
final class Jacobi implements Smoother {
  /**
   * On a grid, 0.8 shrinks the modes between half and twice the diagonal most evenly. On triangles
   * no mode comes near twice: the tests' five meshes take 46.8 evaluations with 0.8, and 44.8 with
   * 0.9.
   */
  private final double damping;

  private final Laplacian matrix;

  /** The damping over the diagonal. For a node without links, minus 1 over it, or 0. */
  private final Vector factors;

  private final Routine update;

  Jacobi(Laplacian matrix) {
    this.matrix = matrix;
    damping = matrix instanceof StencilLaplacian ? 0.8 : 0.9;
    factors = matrix.resources.allocate(matrix.size());
    update = matrix.resources.routine(this::factors);
  }

  @Override
  public void update() {
    update.run();
  }

  /** For each shift of a stencil, the sum of its weights relative to the diagonal. */
  double[] strengths() {
    return update.registers;
  }

  private void factors(Routine routine) {
    Expr zero = routine.graph.constant(0);
    Expr one = routine.graph.constant(1);
    matrix.withNeighbours(
        routine,
        at -> one,
        (loop, links) -> {
          Expr diagonal = routine.each(matrix.mass).plus(links);
          Expr inverse = zero.apply(Op.LESS, diagonal).select(one.over(diagonal), zero);
          Expr factor = zero.apply(Op.LESS, links).select(inverse.times(damping), inverse.negate());
          loop.store(routine.slot(factors), 0, factor);
          if (matrix instanceof StencilLaplacian grid) {
            for (int k = 0; k < grid.weights.size(); k++) {
              loop.sum(k, routine.each(grid.weights.get(k)).times(inverse));
            }
          }
        });
  }

  Expr isLinked(Routine routine, Address at) {
    return routine.graph.constant(0).apply(Op.LESS, routine.load(factors, at));
  }

  Expr diagonal(Routine routine, Address at) {
    Graph graph = routine.graph;
    Expr factor = routine.load(factors, at);
    Expr scale = isLinked(routine, at).select(graph.constant(damping), graph.constant(-1));
    return factor.apply(Op.EQUAL, graph.constant(0)).select(factor, scale.over(factor));
  }

  @Override
  public void residual(Routine routine) {
    matrix.withNeighbours(
        routine,
        at -> routine.load(factors, at).times(routine.graph.load(IN, at)),
        (loop, neighbours) -> {
          Expr left = routine.each(IN).times(1 - damping).plus(neighbours);
          loop.store(OUT, 0, isLinked(routine, EACH).select(left, routine.graph.constant(0)));
        });
  }

  @Override
  public void finish(Routine routine, Vector correction) {
    matrix.withNeighbours(
        routine,
        at -> routine.load(correction, at),
        (loop, neighbours) -> {
          Expr factor = routine.each(factors);
          Expr steps = factor.times(routine.each(IN).plus(routine.each(OUT)).plus(neighbours));
          Expr z = steps.plus(routine.each(correction).times(1 - damping));
          loop.store(
              OUT, 0, isLinked(routine, EACH).select(z, factor.negate().times(routine.each(IN))));
        });
  }
}
