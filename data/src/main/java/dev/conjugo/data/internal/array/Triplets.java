package dev.conjugo.data.internal.array;

import dev.conjugo.Matrix;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Limits;

/** A sparse matrix's entries in any order. It takes memory only for those that have come. */
public final class Triplets {
  private final int rows;
  private final int cols;
  private final String place;
  private final IntList rowOf = new IntList();
  private final IntList columnOf = new IntList();
  private final DoubleList valueOf = new DoubleList();

  public Triplets(int rows, int cols, String place) {
    long bytes = Integer.BYTES * (Math.max(rows, cols) + 1L);
    Limits.requireHeap(bytes, place, "the index of " + rows + " rows and " + cols + " columns");
    this.rows = rows;
    this.cols = cols;
    this.place = place;
  }

  /** The row and the column count from 0. */
  public void add(long row, long column, double value) {
    if (row < 0 || row >= rows || column < 0 || column >= cols) {
      throw new FileException(
          place,
          "it has an entry at (%s, %s), counted from 0, outside its shape (%s, %s)"
              .formatted(row, column, rows, cols));
    }
    if (valueOf.size() == Limits.MOST_VALUES) {
      throw new FileException(place, "it has more than " + Limits.MOST_VALUES + " entries");
    }
    rowOf.add((int) row);
    columnOf.add((int) column);
    valueOf.add(value);
  }

  public int size() {
    return valueOf.size();
  }

  /** Of an entry, in the order in which they came. */
  public int row(int entry) {
    return rowOf.get(entry);
  }

  public int column(int entry) {
    return columnOf.get(entry);
  }

  public Matrix matrix() {
    return compressed().matrix(cols, place);
  }

  /** A counting sort by row. Each list is let go once it is used, to keep the peak low. */
  public CompressedRows compressed() {
    int count = valueOf.size();
    int[] starts = new int[rows + 1];
    for (int k = 0; k < count; k++) {
      starts[rowOf.get(k)]++;
    }
    for (int row = 0; row < rows; row++) {
      starts[row + 1] += starts[row];
    }
    int[] target = rowOf.drain();
    int[] columns = new int[count];
    for (int k = count - 1; k >= 0; k--) {
      target[k] = --starts[target[k]];
      columns[target[k]] = columnOf.get(k);
    }
    columnOf.clear();
    double[] values = new double[count];
    for (int k = 0; k < count; k++) {
      values[target[k]] = valueOf.get(k);
    }
    valueOf.clear();
    return new CompressedRows(starts, columns, values);
  }
}
