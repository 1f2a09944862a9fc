package dev.conjugo.kernels.internal.workspace;

/** A preconditioner M that can also turn its workspace to the direction that M alone gives. */
public interface Newton extends Preconditioner {
  /** Rebuilds M, and sets d to minus its inverse times g. */
  DirectionProducts aim(double nextStep);

  /** Rebuilds M, and gives the squared cosine between g and the inverse of M times g. */
  double alignment();

  /** Rebuilds M, and tells whether its band had to be shifted, as it does where f is not convex. */
  boolean isShifted();

  /** Commits the step, then aims. */
  DirectionProducts advance(double step, double nextStep);
}
