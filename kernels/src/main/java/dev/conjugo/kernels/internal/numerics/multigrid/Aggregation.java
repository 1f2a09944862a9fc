package dev.conjugo.kernels.internal.numerics.multigrid;

/** Groups of nodes, each of which is one node of a coarser level. */
non-sealed interface Aggregation extends Coarsening {
  /** P'AP, with its smoother up to date. */
  Level coarse();

  /** Adds the steps of coarse = P' fine, on these slots. */
  void restrict(Routine routine, int fine, int coarse);

  /** Adds the steps of fine = P coarse. */
  void prolong(Routine routine, int coarse, int fine);
}
