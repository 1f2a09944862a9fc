package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.kernels.internal.engine.Vector;

/** The BFGS matrix H, however it is kept. */
interface BfgsApproximation {
  /** Commits the step and learns from its pair, whose curvature is positive. */
  void learn(double step);

  /** Commits the step and leaves H as it is. */
  void skip(double step);

  /** The change of the gradient in the pair just learnt. */
  Vector latestY();

  /** -H g, where H grows from this multiple of the identity, or of the inverse of M. */
  Combination descent(double scale);

  void clear();

  void archive(Archive archive);
}
