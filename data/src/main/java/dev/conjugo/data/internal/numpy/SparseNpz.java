package dev.conjugo.data.internal.numpy;

import static dev.conjugo.data.internal.input.FileException.quote;

import dev.conjugo.Matrix;
import dev.conjugo.data.internal.array.CompressedRows;
import dev.conjugo.data.internal.array.Triplets;
import dev.conjugo.data.internal.array.Values;
import dev.conjugo.data.internal.input.FileException;
import java.io.IOException;
import java.util.Arrays;

/** A matrix as scipy.sparse.save_npz stores it: the arrays of one of five layouts. */
final class SparseNpz {
  private final Npz npz;
  private final String place;
  private final int rows;
  private final int cols;

  /** Known once the data is read. */
  private boolean isBoolean;

  private SparseNpz(Npz npz) throws IOException {
    this.npz = npz;
    place = npz.file().toString();
    int[] shape = ints("shape");
    if (shape.length != 2 || Math.min(shape[0], shape[1]) < 1) {
      throw fault("its shape is " + Arrays.toString(shape) + ", not that of a matrix");
    }
    rows = shape[0];
    cols = shape[1];
  }

  static boolean isHeldBy(Npz npz) {
    return npz.has("format") && npz.has("shape") && npz.has("data");
  }

  static Values read(Npz npz) throws IOException {
    String format = npz.array("format", Npy::text);
    var sparse = new SparseNpz(npz);
    CompressedRows entries =
        switch (format) {
          case "csr" -> sparse.byRows();
          case "csc" -> sparse.byColumns().compressed();
          case "coo" -> sparse.byCoordinates().compressed();
          case "dia" -> sparse.byDiagonals().compressed();
          case "bsr" -> sparse.byBlocks().compressed();
          default ->
              throw sparse.fault(
                  "its format is " + quote(format) + ", not csr, csc, coo, dia or bsr");
        };
    Matrix matrix =
        entries
            .adding(sparse.isBoolean ? Math::max : Double::sum)
            .matrix(sparse.cols, sparse.place);
    return Values.sparse(matrix, npz.file() + ", SciPy " + format);
  }

  private CompressedRows byRows() throws IOException {
    int[] columns = ints("indices");
    double[] values = data(columns.length);
    int[] starts = starts(rows, columns.length);
    for (int column : columns) {
      if (column < 0 || column >= cols) {
        throw fault("'indices' holds " + column + ", but its columns run from 0 to " + (cols - 1));
      }
    }
    return new CompressedRows(starts, columns, values);
  }

  private Triplets byColumns() throws IOException {
    int[] rowOf = ints("indices");
    double[] values = data(rowOf.length);
    int[] starts = starts(cols, rowOf.length);
    var entries = new Triplets(rows, cols, place);
    for (int column = 0; column < cols; column++) {
      for (int k = starts[column]; k < starts[column + 1]; k++) {
        entries.add(rowOf[k], column, values[k]);
      }
    }
    return entries;
  }

  private Triplets byCoordinates() throws IOException {
    int[][] coordinates =
        npz.has("coords")
            ? npz.array("coords", Npy::twoRowsOfInts)
            : new int[][] {ints("row"), ints("col")};
    int[] rowOf = coordinates[0];
    int[] columnOf = coordinates[1];
    if (rowOf.length != columnOf.length) {
      throw fault("'row' has " + rowOf.length + " values, but 'col' has " + columnOf.length);
    }
    double[] values = data(rowOf.length);
    var entries = new Triplets(rows, cols, place);
    for (int k = 0; k < values.length; k++) {
      entries.add(rowOf[k], columnOf[k], values[k]);
    }
    return entries;
  }

  /** Each row of the data is a diagonal, by column, padded where it leaves the matrix. */
  private Triplets byDiagonals() throws IOException {
    int[] offsets = ints("offsets");
    int width = dataShape(2)[1];
    double[] values = data((long) offsets.length * width, Npy::anyDoubles);
    var entries = new Triplets(rows, cols, place);
    for (int k = 0; k < values.length; k++) {
      int column = k % width;
      long row = (long) column - offsets[k / width];
      if (values[k] != 0 && row >= 0 && row < rows && column < cols) {
        if (!Double.isFinite(values[k])) {
          throw fault(
              "the entry at (%s, %s), counted from 0, is %s".formatted(row, column, values[k]));
        }
        entries.add(row, column, values[k]);
      }
    }
    return entries;
  }

  private Triplets byBlocks() throws IOException {
    int[] blockColumns = ints("indices");
    int[] shape = dataShape(3);
    int height = shape[1];
    int width = shape[2];
    if (height == 0 || rows % height != 0) {
      throw fault("blocks of " + height + " rows do not fill its " + rows);
    }
    double[] values = data((long) blockColumns.length * height * width);
    int[] starts = starts(rows / height, blockColumns.length);
    var entries = new Triplets(rows, cols, place);
    for (int row = 0; row < rows; row++) {
      for (int block = starts[row / height]; block < starts[row / height + 1]; block++) {
        int first = (block * height + row % height) * width;
        for (int j = 0; j < width; j++) {
          entries.add(row, (long) blockColumns[block] * width + j, values[first + j]);
        }
      }
    }
    return entries;
  }

  private int[] starts(int lines, int entries) throws IOException {
    int[] starts = ints("indptr");
    boolean valid = starts.length - 1 == lines && starts[0] == 0 && starts[lines] <= entries;
    for (int k = 0; valid && k < lines; k++) {
      valid = starts[k] <= starts[k + 1];
    }
    if (!valid) {
      throw fault(
          "'indptr' must be %s positions that rise from 0 to at most %s"
              .formatted(lines + 1L, entries));
    }
    return starts;
  }

  private double[] data(long count) throws IOException {
    return data(count, array -> array.doubles(false));
  }

  private double[] data(long count, Npz.Decoder<double[]> decoder) throws IOException {
    double[] values =
        npz.array(
            "data",
            array -> {
              isBoolean = array.isBoolean();
              return decoder.decode(array);
            });
    if (values.length != count) {
      throw fault("'data' has " + values.length + " values, but its indices call for " + count);
    }
    return values;
  }

  private int[] dataShape(int rank) throws IOException {
    int[] shape = npz.array("data", Npy::skip);
    if (shape.length != rank) {
      throw fault("'data' has " + shape.length + " dimensions, not " + rank);
    }
    return shape;
  }

  private int[] ints(String name) throws IOException {
    return npz.array(name, Npy::ints);
  }

  private FileException fault(String cause) {
    return new FileException(place, cause);
  }
}
