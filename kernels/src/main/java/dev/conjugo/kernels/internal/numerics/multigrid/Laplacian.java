package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The matrix A of the form v'Av = sum of mass[i] v[i]^2 + sum over links of weight (v[i] - v[j])^2,
 * where no mass or weight is negative. Aggregating nodes keeps that form, and only ever adds.
 */
public abstract sealed class Laplacian permits StencilLaplacian, SparseLaplacian {
  /**
   * The least mass of a node, times n over its diagonal entry. A mesh held at its edge acts like
   * about 10, so this only keeps a singular matrix from having an infinite inverse.
   */
  private static final double LEAST_MASS = 1e-3;

  /**
   * Estimates of the condition number from Gershgorin's discs. They take means and not extremes,
   * since a few stiff rows cost conjugate gradients little.
   *
   * @param scaled after scaling by the diagonal
   */
  public record Condition(double plain, double scaled) {}

  final Resources resources;
  final Vector mass;
  private @Nullable Routine raise;
  private @Nullable Routine sumRows;
  private @Nullable Routine addMass;

  Laplacian(Resources resources, Vector mass) {
    this.resources = resources;
    this.mass = mass;
  }

  /**
   * Makes the matrix positive definite, from masses of any sign: each becomes its magnitude, and is
   * raised where need be.
   *
   * @param least the least diagonal entry
   * @param empty the diagonal entry of a row that has none
   */
  public final Condition makeDefinite(double least, double empty) {
    if (raise == null) {
      raise = resources.routine(this::raise);
    }
    raise.registers[0] = least;
    raise.registers[1] = empty;
    raise.run();
    double[] sums = raise.registers;
    return new Condition(sums[2] / size() * sums[3], sums[4] / size());
  }

  private void raise(Routine routine) {
    Graph graph = routine.graph;
    withNeighbours(
        routine,
        at -> graph.constant(1),
        (loop, links) -> {
          Expr own = routine.each(mass).apply(Op.ABS).ifPositive();
          Expr raised =
              own.apply(Op.MAX, links.times(LEAST_MASS / size()))
                  .apply(Op.MAX, graph.register(0).minus(links));
          Expr positive = graph.constant(0).apply(Op.LESS, raised);
          Expr kept = positive.select(raised, graph.register(1));
          Expr rowSum = kept.plus(links.times(2));
          Expr inverse = graph.constant(1).over(kept);
          loop.store(routine.slot(mass), 0, kept)
              .sum(2, rowSum)
              .reduce(3, Loop.Fold.MAX, inverse)
              .sum(4, rowSum.times(inverse));
        });
  }

  /** Sets a vector to its diagonal. */
  public final void diagonal(Vector target) {
    if (sumRows == null) {
      sumRows =
          resources.routine(
              steps ->
                  withNeighbours(
                      steps,
                      at -> steps.graph.constant(1),
                      (loop, links) -> loop.store(Routine.OUT, 0, steps.each(mass).plus(links))));
    }
    sumRows.run(mass, target);
  }

  public final void addToDiagonal(Vector added) {
    if (addMass == null) {
      addMass =
          resources.routine(
              steps ->
                  steps.sweep(
                      size(),
                      loop ->
                          loop.store(
                              Routine.OUT,
                              0,
                              steps.each(Routine.OUT).plus(steps.each(Routine.IN).ifPositive()))));
    }
    addMass.run(added, mass);
  }

  final int size() {
    return mass.length();
  }

  /** The stored entries that a product with it visits. */
  abstract long entries();

  /** Adds a sweep that is given, at each node, the weighted sum of a vector at its neighbours. */
  abstract void withNeighbours(
      Routine routine, Function<Address, Expr> vector, BiConsumer<LoopBuilder, Expr> body);

  /** Its present values, on the host. */
  abstract WeightedGraph graph();
}
