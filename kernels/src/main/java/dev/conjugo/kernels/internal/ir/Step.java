package dev.conjugo.kernels.internal.ir;

import dev.conjugo.kernels.internal.data.EnvelopeFactor;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * One stage of a pass. It sees all that earlier steps wrote to arrays and registers. The order of
 * its sums depends on neither the thread count nor timing.
 */
public sealed interface Step {
  default List<Loop> loops() {
    return this instanceof Contraction sums ? List.of(sums.loop()) : List.of();
  }

  /** This step with each of its loops changed. */
  default Step map(UnaryOperator<Loop> change) {
    if (this instanceof Sweep sweep) {
      return new Sweep(sweep.loops().stream().map(change).toList());
    }
    return this instanceof Contraction sums ? new Contraction(change.apply(sums.loop())) : this;
  }

  /**
   * Loops that are independent of each other: typically one large interior and its edges. Each
   * register that any of them reduces, and each array that any scatters to, is overwritten with the
   * fold over all of them, and none of them reads it.
   */
  record Sweep(List<Loop> loops) implements Step {}

  /**
   * A loop of stores alone, with no SHIFT, over a box that is not empty. Their addresses all move
   * along the same axes, some but not all of the box's. Each entry becomes the sum of its values
   * over the other axes, as in the product with a dense matrix.
   */
  record Contraction(Loop loop) implements Step {
    /** The axes that are not summed over. */
    public int keptAxes() {
      return loop.stores().get(0).address().axes();
    }
  }

  /** Replaces the first entries by their running sums, from the front or from the back. */
  record Scan(int array, int length, boolean backward) implements Step {}

  /** Sets the first entries of each target to the matrix, or its transpose, times a source. */
  record Product(
      SparseMatrix matrix, boolean transposed, List<Integer> sources, List<Integer> targets)
      implements Step {}

  /** Sets the first entries of the target to a factored matrix's inverse times another array. */
  record Substitution(EnvelopeFactor factor, int source, int target) implements Step {}
}
