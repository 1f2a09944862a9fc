package dev.conjugo.kernels.internal.data;

import java.util.Arrays;

/** Builds a sparse matrix row by row, adding up the entries that fall in one place. */
public final class RowBuilder {
  private final int[] starts;

  /** For each column, one more than the position of its latest entry. */
  private final int[] latest;

  private int[] indices;
  private double[] values;
  private int row;
  private int first;
  private int count;

  /** It starts with room for this many entries. */
  public RowBuilder(int rows, int columns, long expected) {
    starts = new int[rows + 1];
    latest = new int[columns];
    indices = new int[(int) Math.min(Integer.MAX_VALUE / 2, expected + 4)];
    values = new double[indices.length];
  }

  public void add(int column, double value) {
    if (latest[column] > first) {
      values[latest[column] - 1] += value;
      return;
    }
    if (count == indices.length) {
      indices = Arrays.copyOf(indices, Math.addExact(count, count / 2));
      values = Arrays.copyOf(values, indices.length);
    }
    indices[count] = column;
    values[count++] = value;
    latest[column] = count;
  }

  public void endRow() {
    starts[++row] = count;
    first = count;
  }

  public SparseMatrix matrix() {
    return new SparseMatrix(latest.length, starts, indices, values);
  }
}
