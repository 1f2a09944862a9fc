package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Solves with a {@link Multigrid} whose variables lie in another order, and which may have some
 * more.
 */
public final class Reordered {
  private final Vector residual;
  private final Vector solution;
  private final Routine into;
  private final Routine back;

  /** Takes the place of each of n variables among those of the levels. */
  public Reordered(Engine engine, int n, int size, IntUnaryOperator places) {
    var order =
        new SparseMatrix(
            size,
            IntStream.rangeClosed(0, n).toArray(),
            IntStream.range(0, n).map(places).toArray(),
            null);
    var resources = new Resources(engine);
    residual = resources.allocate(size);
    solution = resources.allocate(size);
    into = resources.routine(steps -> steps.multiply(order.transposed(), Routine.IN, Routine.OUT));
    back = resources.routine(steps -> steps.multiply(order, Routine.IN, Routine.OUT));
  }

  public void run(BiConsumer<Vector, Vector> solve, Vector r, Vector z) {
    into.run(r, residual);
    solve.accept(residual, solution);
    back.run(solution, z);
  }
}
