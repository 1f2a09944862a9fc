package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.engine.Vector;

/** A positive definite approximation M of the Hessian. */
public interface Preconditioner {
  /**
   * Rebuilds M at the workspace's current point. M depends on nothing else, and lasts until the
   * next probe.
   */
  void update();

  /** Sets z to the inverse of M times v, where the two are different vectors. */
  void apply(Vector v, Vector z);
}
