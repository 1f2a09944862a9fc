package dev.conjugo.kernels.internal.numerics.preconditioner;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.multigrid.Laplacian;
import java.util.Optional;

/**
 * The levels of multigrid for a formula's Hessian, in two steps: the finest matrix, and then the
 * rest.
 */
interface Hierarchy {
  /**
   * Fills the finest level, and no other.
   *
   * @param least the least diagonal entry
   * @param empty the diagonal entry of a row that has none
   */
  Laplacian.Condition assemble(Vector point, double least, double empty);

  /** Sets a vector to that level's diagonal. */
  void diagonal(Vector target);

  /** Adds to that diagonal, and builds the other levels. */
  void build(Optional<Vector> added);

  /** Tells it that the formula's data may have changed. */
  default void restart() {}

  void cycle(Vector r, Vector z);

  /** More closely than a cycle does. */
  void solve(Vector r, Vector z);

  /**
   * Whether a grid would have to be matched node by node. It must be built before the next cycle.
   */
  default boolean wouldBeRoughGrid() {
    return false;
  }

  /** Whether the last levels were built on the host. */
  default boolean isMatched() {
    return true;
  }

  /** Whether the first build's aggregates serve all later ones. */
  default boolean keepsAggregates() {
    return false;
  }
}
