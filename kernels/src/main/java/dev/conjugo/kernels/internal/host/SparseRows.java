package dev.conjugo.kernels.internal.host;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.threads.Workers;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Multiplies by a sparse matrix. One thread sums each row, so the way they are shared out changes
 * no bit.
 */
final class SparseRows {
  private static final int WORK_PER_TASK = 16384;

  /** A longer row is summed by halves, so that its rounding error grows only with its logarithm. */
  private static final int LEAF = 1024;

  private static final long COST = 40;

  private final Workers workers;
  private final SparseMatrix matrix;
  private final int[] starts;
  private final int[] indices;
  private final double @Nullable [] values;
  private final long cost;

  /** The first row of each task, and then the number of rows. */
  private final int[] firstRows;

  SparseRows(SparseMatrix matrix, Workers workers) {
    this.workers = workers;
    this.matrix = matrix;
    starts = matrix.starts();
    indices = matrix.indices();
    values = matrix.values();
    cost = COST * ((long) matrix.entries() + matrix.rows());
    IntStream.Builder cuts = IntStream.builder().add(0);
    for (int row = 1, first = 0; row <= matrix.rows(); row++) {
      // A short row takes as long as a few entries.
      if (row == matrix.rows()
          || starts[row] - starts[first] + 4L * (row - first) >= WORK_PER_TASK) {
        cuts.add(row);
        first = row;
      }
    }
    firstRows = cuts.build().toArray();
  }

  void multiply(double[] source, double[] target) {
    workers.run(firstRows.length - 1, cost, (task, worker) -> multiply(task, source, target));
  }

  /** The same with dense matrices of this width. */
  void multiply(double[] source, double[] target, int width, LoopCompiler compiler) {
    double[] weights = requireNonNull(values);
    forEachTask(
        width,
        (from, to, worker) -> {
          var rows = new RowMultiples(source, target, width, starts[to] - starts[from], compiler);
          Arrays.fill(target, from * width, to * width, 0);
          for (int row = from; row < to; row++) {
            for (int entry = starts[row], count; entry < starts[row + 1]; entry += count) {
              count = Math.min(RowMultiples.BATCH, starts[row + 1] - entry);
              for (int k = 0; k < count; k++) {
                rows.starts[k] = indices[entry + k] * width;
              }
              rows.add(weights, entry, count, row * width);
            }
          }
        });
  }

  /** Work on the rows from one up to another. */
  interface RowWork {
    void run(int from, int to, int worker);
  }

  /** Shares out the rows, whose entries each take this many times as long as in a plain product. */
  void forEachTask(int weight, RowWork work) {
    workers.run(
        firstRows.length - 1,
        cost * weight,
        (task, worker) -> work.run(firstRows[task], firstRows[task + 1], worker));
  }

  /**
   * Two products at once. The sources' entries alternate in one array, so that fetching one brings
   * the other too.
   */
  void multiplyPairs(double[] pairs, double[] first, double[] second) {
    workers.run(firstRows.length - 1, cost, (task, worker) -> multiply(task, pairs, first, second));
  }

  private void multiply(int task, double[] source, double[] target) {
    for (int row = firstRows[task]; row < firstRows[task + 1]; row++) {
      int from = starts[row];
      int to = starts[row + 1];
      target[row] = to - from <= LEAF ? sum(source, from, to) : halve(source, from, to);
    }
  }

  private double halve(double[] source, int from, int to) {
    int middle = (from + to) >>> 1;
    return to - from <= LEAF
        ? sum(source, from, to)
        : halve(source, from, middle) + halve(source, middle, to);
  }

  private double sum(double[] source, int from, int to) {
    double sum = 0;
    if (values == null) {
      // The JIT takes != for a loop that is not worth unrolling, and most rows are short.
      for (int entry = from; entry != to; entry++) {
        sum += source[indices[entry]];
      }
    } else {
      for (int entry = from; entry != to; entry++) {
        sum += values[entry] * source[indices[entry]];
      }
    }
    return sum;
  }

  /** Whether {@link #multiplyPairs} gives the bits that two products would. */
  boolean takesPairs() {
    return values != null && matrix.longestRow() <= LEAF;
  }

  private void multiply(int task, double[] pairs, double[] first, double[] second) {
    double[] weights = requireNonNull(values);
    for (int row = firstRows[task]; row < firstRows[task + 1]; row++) {
      double one = 0;
      double other = 0;
      for (int entry = starts[row], end = starts[row + 1]; entry < end; entry++) {
        int pair = 2 * indices[entry];
        one += weights[entry] * pairs[pair];
        other += weights[entry] * pairs[pair + 1];
      }
      first[row] = one;
      second[row] = other;
    }
  }
}
