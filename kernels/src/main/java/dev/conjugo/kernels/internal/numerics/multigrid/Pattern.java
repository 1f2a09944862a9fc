package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Ranges;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The columns of one row of a sparse matrix, in the order in which they were first met. */
public final class Pattern {
  /** Adds the columns of one row. */
  public interface Writer {
    void write(int row, Pattern out);
  }

  /** For each column, one more than its number, or 0 if it has none. */
  private final int[] numbers;

  int[] columns = new int[64];
  int count;

  Pattern(int width) {
    numbers = new int[width];
  }

  /** A whole matrix without values, built on all threads. Its rows are in order. */
  public static SparseMatrix of(
      Engine engine, int rows, int width, long operations, Supplier<Writer> writers) {
    int[] starts = new int[rows + 1];
    var parts = new ConcurrentHashMap<Integer, int[]>();
    Ranges.run(
        engine,
        rows,
        operations,
        () -> {
          Writer writer = writers.get();
          var own = new Pattern(width);
          return (from, to) -> {
            int[] part = {};
            for (int row = from, length = 0; row < to; length += starts[++row]) {
              own.clear();
              writer.write(row, own);
              if (length + own.count > part.length) {
                part =
                    Arrays.copyOf(
                        part,
                        length
                            + own.count
                            + (int) ((length + 16L) * (to - row) / (row - from + 8)));
              }
              System.arraycopy(own.columns, 0, part, length, own.count);
              sort(part, length, length + own.count);
              starts[row + 1] = own.count;
            }
            parts.put(to, part);
          };
        });
    for (int row = 0; row < rows; row++) {
      starts[row + 1] = Math.addExact(starts[row + 1], starts[row]);
    }
    int[] indices = new int[starts[rows]];
    int from = 0;
    for (Map.Entry<Integer, int[]> part : new TreeMap<>(parts).entrySet()) {
      System.arraycopy(part.getValue(), 0, indices, from, starts[part.getKey()] - from);
      from = starts[part.getKey()];
    }
    return new SparseMatrix(width, starts, indices, null);
  }

  /** Most rows are short, and the JIT takes long over the library's sort. */
  private static void sort(int[] values, int from, int to) {
    if (to - from > 256) {
      Arrays.sort(values, from, to);
    }
    for (int next = from + 1; next < to; next++) {
      int value = values[next];
      int at = next;
      for (; at != from && values[at - 1] > value; at--) {
        values[at] = values[at - 1];
      }
      values[at] = value;
    }
  }

  /** Gives its number. */
  public int add(int column) {
    if (numbers[column] == 0) {
      columns = count < columns.length ? columns : Arrays.copyOf(columns, 2 * count);
      columns[count++] = column;
      numbers[column] = count;
    }
    return numbers[column] - 1;
  }

  /** Adds those of a row of a matrix. */
  public void add(int[] starts, int[] indices, int row) {
    for (int entry = starts[row], end = starts[row + 1]; entry != end; entry++) {
      add(indices[entry]);
    }
  }

  void clear() {
    while (count != 0) {
      numbers[columns[--count]] = 0;
    }
  }
}
