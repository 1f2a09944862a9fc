package dev.conjugo.kernels.internal.numerics.preconditioner;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.bind.Block;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A division of the variables into fields, such as the components of a displacement. Shifting one
 * field as a whole costs little, so the entries between two fields cancel along each row.
 *
 * @param of the field at each position of a vector
 */
record Fields(int count, IntUnaryOperator of) {
  private static final Fields ONE = new Fields(1, position -> 0);
  private static final int MOST = 6;

  /** Entries cancel if they add up to less than this share of their sizes. */
  private static final double CANCELLED = 0.25;

  /**
   * The division that the unknowns declare, if it makes a matrix cancel. A single vector declares
   * none, so each is tried.
   */
  static Fields of(SparseMatrix symmetric, Plan plan) {
    List<Block> unknowns = plan.formula().unknowns();
    boolean packed = unknowns.stream().mapToInt(block -> block.shape().size()).sum() <= 1;
    Fields best = ONE;
    double most = 0;
    for (Fields fields :
        packed ? regular(symmetric.rows()) : List.of(declared(unknowns, plan.layout()))) {
      double cancelled = fields.cancelled(symmetric);
      if (cancelled > most) {
        best = fields;
        most = cancelled;
      }
    }
    return best;
  }

  /** In turns, or one field after another. */
  private static List<Fields> regular(int n) {
    return IntStream.rangeClosed(2, MOST)
        .filter(count -> n % count == 0)
        .boxed()
        .flatMap(
            count ->
                Stream.of(1, n / count)
                    .map(run -> new Fields(count, position -> position / run % count)))
        .toList();
  }

  /** Each unknown is a field, or one for each value of a short last or first index. */
  private static Fields declared(List<Block> unknowns, Layout layout) {
    double[] numbers = new double[layout.n()];
    int count = 0;
    for (Block block : unknowns) {
      List<Integer> shape = block.shape();
      boolean last = shape.size() > 1 && shape.get(shape.size() - 1) <= MOST;
      int own =
          last
              ? shape.get(shape.size() - 1)
              : shape.size() > 1 && shape.get(0) <= MOST ? shape.get(0) : 1;
      for (int k = 0, size = block.size(); k < size; k++) {
        numbers[block.offset() + k] = count + (last ? k % own : k / (size / own));
      }
      count += own;
    }
    double[] inPlanes = new double[numbers.length];
    layout.scatter(numbers, inPlanes);
    return new Fields(count, position -> (int) inPlanes[position]);
  }

  /** Whether two variables belong to one field. */
  boolean join(int a, int b) {
    return count == 1 || of.applyAsInt(a) == of.applyAsInt(b);
  }

  /** By how much the entries between fields cancel better than they must, in a sample of rows. */
  private double cancelled(SparseMatrix matrix) {
    double margin = 0;
    // No count divides the step, so the sample has rows of every field.
    int step = 1 + 60 * (matrix.rows() / 60_000);
    for (int row = 0; row < matrix.rows(); row += step) {
      double[] sums = new double[count];
      for (int entry = matrix.starts()[row]; entry < matrix.starts()[row + 1]; entry++) {
        if (!join(row, matrix.indices()[entry])) {
          sums[of.applyAsInt(matrix.indices()[entry])] += matrix.value(entry);
          margin += CANCELLED * Math.abs(matrix.value(entry));
        }
      }
      margin -= Arrays.stream(sums).map(Math::abs).sum();
    }
    return margin;
  }
}
