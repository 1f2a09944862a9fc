package dev.conjugo.kernels.internal.numerics.multigrid;

import static dev.conjugo.kernels.internal.numerics.multigrid.Routine.IN;
import static dev.conjugo.kernels.internal.numerics.multigrid.Routine.OUT;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;

/**
 * Steps of block Jacobi whose lengths make a Chebyshev polynomial of the fourth kind (Lottes 2023).
 */
final class Chebyshev implements Smoother {
  /**
   * The linear problems of the tests' {@code SolidSet} take 28, 19 and 18 evaluations with 2, 3 and
   * 4, and least time with 3.
   */
  private static final int DEGREE = 3;

  private final BlockLevel level;
  private final Vector sum;
  private final Vector step;

  Chebyshev(BlockLevel level) {
    this.level = level;
    sum = level.resources.allocate(level.size());
    step = level.resources.allocate(level.size());
  }

  @Override
  public void residual(Routine routine) {
    for (int k = 0; k < DEGREE; k++) {
      int residual = k == 0 ? IN : OUT;
      step(
          routine,
          k,
          residual,
          k == 0 ? routine.graph.constant(0) : routine.each(sum),
          routine.slot(sum));
      subtract(routine, residual, step);
    }
  }

  @Override
  public void finish(Routine routine, Vector correction) {
    for (int k = 0; k < DEGREE; k++) {
      subtract(routine, OUT, k == 0 ? correction : step);
      Expr before = k == 0 ? routine.each(sum).plus(routine.each(correction)) : routine.each(sum);
      step(routine, k, OUT, before, k + 1 < DEGREE ? routine.slot(sum) : OUT);
    }
  }

  /** Works out step k, counted from 0, and stores its sum with what came before. */
  private void step(Routine routine, int k, int residual, Expr before, int target) {
    level.withProduct(
        routine,
        level.diagonal.inverse,
        residual,
        (loop, jacobi) -> {
          Expr fresh = jacobi.times((8 * k + 4) / ((2 * k + 3) * level.diagonal.radius));
          Expr next =
              k == 0 ? fresh : fresh.plus(routine.each(step).times((2.0 * k - 1) / (2 * k + 3)));
          loop.store(routine.slot(step), 0, next).store(target, 0, before.plus(next));
        });
  }

  private void subtract(Routine routine, int residual, Vector move) {
    level.withProduct(
        routine,
        move,
        (loop, product) -> loop.store(OUT, 0, routine.each(residual).minus(product)));
  }
}
