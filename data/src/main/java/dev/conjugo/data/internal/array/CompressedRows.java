package dev.conjugo.data.internal.array;

import dev.conjugo.Matrix;
import dev.conjugo.data.internal.input.FileException;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;

/** Puts compressed rows in order where they lie: {@link Matrix#csr} would make two copies. */
public final class CompressedRows {
  private final int[] starts;
  private int[] columns;
  private double[] values;

  private DoubleBinaryOperator addition = Double::sum;

  public CompressedRows(int[] starts, int[] columns, double[] values) {
    this.starts = starts;
    this.columns = columns;
    this.values = values;
  }

  /** Sets how entries at one place add up. */
  public CompressedRows adding(DoubleBinaryOperator other) {
    addition = other;
    return this;
  }

  /** Sorts each row and adds up the entries at one place. No array is left with spare room. */
  public Matrix matrix(int cols, String place) {
    int rows = starts.length - 1;
    int kept = 0;
    for (int row = 0; row < rows; row++) {
      int from = starts[row];
      starts[row] = kept;
      kept =
          rises(from, starts[row + 1])
              ? move(from, starts[row + 1], kept)
              : merge(from, starts[row + 1], kept, place);
    }
    starts[rows] = kept;
    if (kept < values.length) {
      columns = Arrays.copyOf(columns, kept);
      values = Arrays.copyOf(values, kept);
    }
    return Matrix.csr(rows, cols, starts, columns, values);
  }

  private boolean rises(int from, int to) {
    for (int entry = from + 1; entry < to; entry++) {
      if (columns[entry - 1] >= columns[entry]) {
        return false;
      }
    }
    return true;
  }

  private int move(int from, int to, int target) {
    if (target < from) {
      System.arraycopy(columns, from, columns, target, to - from);
      System.arraycopy(values, from, values, target, to - from);
    }
    return target + to - from;
  }

  /** Entries at one place are added in the file's order. */
  private int merge(int from, int to, int target, String place) {
    double[] given = Arrays.copyOfRange(values, from, to);
    long[] order = new long[given.length];
    for (int k = 0; k < order.length; k++) {
      order[k] = (long) columns[from + k] << Integer.SIZE | k;
    }
    Arrays.sort(order);
    int end = target;
    for (long key : order) {
      int column = (int) (key >> Integer.SIZE);
      if (end == target || columns[end - 1] != column) {
        columns[end] = column;
        values[end++] = 0;
      }
      values[end - 1] = addition.applyAsDouble(values[end - 1], given[(int) key]);
      if (Double.isInfinite(values[end - 1])) {
        throw new FileException(place, "entries at one place add up to more than a double holds");
      }
    }
    return end;
  }
}
