package dev.conjugo.internal.driver;

import dev.conjugo.kernels.internal.numerics.workspace.Workspace;

/** Sees a solve between two iterations. */
@FunctionalInterface
public interface IterationObserver {
  /** The numbers of that moment. */
  record Snapshot(
      long iteration,
      long evaluations,
      long restarts,
      double seconds,
      double f,
      double gradientNorm,
      double step) {}

  /** Tells whether to stop. The workspace is lent for this call alone. */
  boolean stopsAt(Snapshot snapshot, Workspace workspace);
}
