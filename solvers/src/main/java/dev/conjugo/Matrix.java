package dev.conjugo;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.data.Operator;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;

/**
 * A dense or sparse matrix, or an operator, for a formula to read as {@code A[r, j]}. Here rows and
 * columns count from 0; in a formula they count from 1.
 */
public final class Matrix {
  private final Data data;

  private Matrix(Data data) {
    this.data = data;
  }

  /** Values stored row by row. The array is not copied: leave it unchanged while a solve runs. */
  public static Matrix dense(int rows, int cols, double[] values) {
    requireShape(rows, cols);
    if (values.length != (long) rows * cols) {
      throw new IllegalArgumentException(
          "A %s x %s matrix has %s values, not %s."
              .formatted(rows, cols, (long) rows * cols, values.length));
    }
    return new Matrix(new DenseData(rows, cols, values));
  }

  /** A dense matrix with a copy of these rows. */
  public static Matrix of(double[][] rows) {
    int cols = rows.length == 0 ? 0 : rows[0].length;
    if ((long) rows.length * cols > Integer.MAX_VALUE - 8) {
      throw new IllegalArgumentException(
          "%s x %s values are more than one array can hold.".formatted(rows.length, cols));
    }
    double[] values = new double[rows.length * cols];
    for (int row = 0; row < rows.length; row++) {
      if (rows[row].length != cols) {
        throw new IllegalArgumentException(
            "Row %s has %s values, but row 0 has %s.".formatted(row, rows[row].length, cols));
      }
      System.arraycopy(rows[row], 0, values, row * cols, cols);
    }
    return dense(rows.length, cols, values);
  }

  /**
   * Compressed sparse rows, as SciPy holds them: row r has the entries from {@code starts[r]} up to
   * {@code starts[r + 1]}. Where the columns of every row rise, the arrays are not copied, so leave
   * them unchanged. Otherwise a copy is sorted, and entries at one place are added up.
   *
   * @param starts rows + 1 positions that never fall, the first of them 0
   * @param columns the column of each entry, from 0
   */
  public static Matrix csr(int rows, int cols, int[] starts, int[] columns, double[] values) {
    requireShape(rows, cols);
    if (starts.length != rows + 1L || starts[0] != 0) {
      throw new IllegalArgumentException(
          "The starts of %s rows must be %s positions that begin with 0."
              .formatted(rows, rows + 1L));
    }
    for (int row = 0; row < rows; row++) {
      if (starts[row + 1] < starts[row]) {
        throw new IllegalArgumentException(
            "starts[%s] is %s, below the %s before it."
                .formatted(row + 1, starts[row + 1], starts[row]));
      }
    }
    if (columns.length < starts[rows] || values.length < starts[rows]) {
      throw new IllegalArgumentException(
          "The starts promise %s entries, but there are %s columns and %s values."
              .formatted(starts[rows], columns.length, values.length));
    }
    for (int entry = 0; entry < starts[rows]; entry++) {
      if (columns[entry] < 0 || columns[entry] >= cols) {
        throw new IllegalArgumentException(
            "columns[%s] is %s, but the columns run from 0 to %s."
                .formatted(entry, columns[entry], cols - 1));
      }
    }
    return new Matrix(new SparseMatrix(cols, starts, columns, values).sorted());
  }

  /**
   * A matrix that your code multiplies by, as with a Fourier transform or a projector. It stands
   * wherever a sparse matrix can stand in a product. Each function sets every entry of its second
   * array, and neither changes the first nor keeps either. They run on the thread that calls the
   * minimizer, on every backend.
   *
   * @param product takes x of length cols, and sets A x
   * @param transposedProduct takes y of length rows, and sets A' y
   */
  public static Matrix operator(
      int rows,
      int cols,
      BiConsumer<double[], double[]> product,
      BiConsumer<double[], double[]> transposedProduct) {
    requireShape(rows, cols);
    return new Matrix(
        new Operator(
            rows,
            cols,
            Objects.requireNonNull(product, "product"),
            Objects.requireNonNull(transposedProduct, "transposedProduct")));
  }

  /** The number of rows. */
  public int rows() {
    return data.rows();
  }

  /** The number of columns. */
  public int cols() {
    return data.columns();
  }

  /** The number of entries that are stored: all of them if it is dense, and none of an operator. */
  public int storedEntries() {
    return data instanceof SparseMatrix sparse
        ? sparse.entries()
        : data instanceof Operator ? 0 : (int) data.length();
  }

  /** The entry in this row and column. An operator has none, and throws. */
  public double get(int row, int col) {
    return data.get(
        (long) Objects.checkIndex(row, rows()) * cols() + Objects.checkIndex(col, cols()));
  }

  /** Such as "270 x 13 sparse matrix of 3378 entries". */
  @Override
  public String toString() {
    String kind =
        data instanceof SparseMatrix
            ? "sparse matrix of " + storedEntries() + (storedEntries() == 1 ? " entry" : " entries")
            : data instanceof Operator ? "operator" : "dense matrix";
    return rows() + " x " + cols() + " " + kind;
  }

  static Data array(double[] values, int... shape) {
    List<Integer> extents = Arrays.stream(shape).boxed().toList();
    if (extents.stream().anyMatch(extent -> extent < 0)
        || extents.stream().mapToDouble(Integer::doubleValue).reduce(1, (a, b) -> a * b)
            != values.length) {
      throw new IllegalArgumentException(
          "An array of the shape %s cannot have %s values.".formatted(extents, values.length));
    }
    return shape.length < 2 ? Data.of(values) : new DenseData(extents, values);
  }

  Data data() {
    return data;
  }

  private static void requireShape(int rows, int cols) {
    if (rows < 0 || cols < 0 || rows == Integer.MAX_VALUE || cols == Integer.MAX_VALUE) {
      throw new IllegalArgumentException(
          "A matrix cannot have %s rows and %s columns.".formatted(rows, cols));
    }
  }
}
