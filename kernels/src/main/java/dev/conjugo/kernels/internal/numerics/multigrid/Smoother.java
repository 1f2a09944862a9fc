package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.engine.Vector;

/** Steps that damp the rough part of an error, the same before and after a coarse correction. */
interface Smoother {
  /** Follows the matrix's present values. */
  default void update() {}

  /** Sets the output to what is left of the input r after the first steps, which start from 0. */
  void residual(Routine routine);

  /** Turns that residual into the sum of those steps, a correction, and the last steps. */
  void finish(Routine routine, Vector correction);
}
