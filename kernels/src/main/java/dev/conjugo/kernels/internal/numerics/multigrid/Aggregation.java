package dev.conjugo.kernels.internal.numerics.multigrid;

/** Groups of nodes, each of which is one node of a coarser level. */
interface Aggregation {
  /** P'AP, where P gives each node the value of its aggregate. */
  Laplacian coarse();

  /** Adds the steps of coarse = P' fine, on these slots. */
  void restrict(Routine routine, int fine, int coarse);

  /** Adds the steps of fine = P coarse. */
  void prolong(Routine routine, int coarse, int fine);
}
