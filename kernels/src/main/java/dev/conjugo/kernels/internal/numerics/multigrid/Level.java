package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import java.util.function.BiConsumer;

/** A matrix of a {@link Multigrid}, with the smoother and the coarsening that suit it. */
public abstract sealed class Level permits LaplacianLevel, BlockLevel {
  final Resources resources;

  Level(Resources resources) {
    this.resources = resources;
  }

  abstract int size();

  /** The stored entries that a product with it visits. */
  abstract long entries();

  /** Adds a sweep that is given each entry of the matrix times a vector. */
  abstract void withProduct(Routine routine, Vector v, BiConsumer<LoopBuilder, Expr> body);

  abstract Smoother smoother();

  /**
   * What suits the matrix's present values: a factor if it has at most so many entries, and else an
   * aggregation, which may be the last one again.
   */
  abstract Coarsening coarsen(long room);

  /** The entries that a factor may have if it takes the place of all levels. */
  long roomAlone() {
    return 0;
  }
}
