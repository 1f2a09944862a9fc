package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.EnvelopeFactor;

/** What lies below a level. */
sealed interface Coarsening permits Coarsening.Factored, Aggregation {
  /** The last level is solved exactly. */
  record Factored(EnvelopeFactor factor) implements Coarsening {}
}
