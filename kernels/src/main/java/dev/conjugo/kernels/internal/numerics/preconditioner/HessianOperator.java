package dev.conjugo.kernels.internal.numerics.preconditioner;

import dev.conjugo.kernels.internal.engine.Vector;

/** The Hessian at a workspace's x, as its products with vectors. */
public interface HessianOperator {
  /** Call when x has moved. */
  default void update() {}

  /** Sets the product to H v. The two are different vectors, and neither is x or g. */
  void multiply(Vector v, Vector product);
}
