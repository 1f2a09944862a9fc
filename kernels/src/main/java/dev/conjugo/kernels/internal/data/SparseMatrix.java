package dev.conjugo.kernels.internal.data;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Compressed rows: row r has the entries from {@code starts[r]} up to {@code starts[r + 1]}, and
 * everything counts from 0. Entries at one place add up.
 */
public final class SparseMatrix implements Data {
  private final int columns;
  private final int[] starts;
  private final int[] indices;
  private final double @Nullable [] values;

  /** The matrix that this holds the squares of. */
  private @Nullable SparseMatrix root;

  private @Nullable SparseMatrix squares;

  /** Keeps the arrays, unchecked. Without values, every stored entry is 1. */
  public SparseMatrix(int columns, int[] starts, int[] indices, double @Nullable [] values) {
    this.columns = columns;
    this.starts = starts;
    this.indices = indices;
    this.values = values;
  }

  @Override
  public int rows() {
    return starts.length - 1;
  }

  @Override
  public int columns() {
    return columns;
  }

  /** The number of stored entries. */
  public int entries() {
    return starts[rows()];
  }

  /** The most entries in one row. */
  public int longestRow() {
    int longest = 0;
    for (int row = 0; row < rows(); row++) {
      longest = Math.max(longest, starts[row + 1] - starts[row]);
    }
    return longest;
  }

  public int[] starts() {
    return starts;
  }

  /** The column of each stored entry. */
  public int[] indices() {
    return indices;
  }

  public double @Nullable [] values() {
    return values;
  }

  public double value(int entry) {
    return values == null ? 1 : values[entry];
  }

  /** Needs the rows to be {@link #sorted}. */
  @Override
  public double get(long position) {
    int row = (int) (position / columns);
    int entry =
        Arrays.binarySearch(indices, starts[row], starts[row + 1], (int) (position % columns));
    return entry < 0 ? 0 : value(entry);
  }

  /** The memory of its arrays. */
  public long bytes() {
    return bytes(rows());
  }

  /** The memory that {@link #transposed} takes. */
  public long transposedBytes() {
    return bytes(columns);
  }

  private long bytes(int rows) {
    int each = Integer.BYTES + (values == null ? 0 : Double.BYTES);
    return (long) each * entries() + Integer.BYTES * (rows + 1L);
  }

  /** A new matrix, by a counting sort, so that each of its rows is in order. */
  public SparseMatrix transposed() {
    int[] ends = new int[columns + 1];
    for (int entry = 0; entry < entries(); entry++) {
      ends[indices[entry]]++;
    }

    for (int column = 0; column < columns; column++) {
      ends[column + 1] += ends[column];
    }
    int[] rows = new int[entries()];
    double[] moved = values == null ? null : new double[entries()];
    for (int row = rows() - 1; row >= 0; row--) {
      for (int entry = starts[row + 1] - 1; entry >= starts[row]; entry--) {
        int place = --ends[indices[entry]];
        rows[place] = row;
        if (moved != null) {
          moved[place] = value(entry);
        }
      }
    }
    return new SparseMatrix(rows(), ends, rows, moved);
  }

  /** The squares of its entries, in the same places. */
  public SparseMatrix squared() {
    if (values != null && squares == null) {
      squares = new SparseMatrix(columns, starts, indices, new double[entries()]);
      squares.root = this;
      renewSquares();
    }
    return squares == null ? this : squares;
  }

  /** After its values were overwritten: mends its squares, and gives them if there are any. */
  public Optional<SparseMatrix> renewSquares() {
    if (squares != null) {
      Arrays.setAll(requireNonNull(squares.values), entry -> value(entry) * value(entry));
    }
    return Optional.ofNullable(squares);
  }

  @Override
  public SparseMatrix copy() {
    return new SparseMatrix(
        columns, starts.clone(), indices.clone(), values == null ? null : values.clone());
  }

  public boolean hasPatternOf(SparseMatrix other) {
    return Arrays.equals(starts, other.starts)
        && Arrays.equals(indices, 0, entries(), other.indices, 0, entries());
  }

  /** The matrix that {@link #squared} made this one from, if any. */
  public Optional<SparseMatrix> root() {
    return Optional.ofNullable(root);
  }

  /** This matrix if the columns of each row rise strictly, and else a copy in which they do. */
  public SparseMatrix sorted() {
    return isSorted() ? this : transposed().transposed().withoutRepeats();
  }

  private boolean isSorted() {
    for (int row = 0; row < rows(); row++) {
      for (int entry = starts[row] + 1; entry < starts[row + 1]; entry++) {
        if (indices[entry - 1] >= indices[entry]) {
          return false;
        }
      }
    }
    return true;
  }

  /** Adds up the entries at one place. It overwrites this matrix's arrays. */
  SparseMatrix withoutRepeats() {
    double[] sums = values == null ? new double[entries()] : values;
    // For each column, one more than the place of its latest entry.
    int[] latest = new int[columns];
    int kept = 0;
    for (int row = 0, entry = 0; row < rows(); row++) {
      for (int first = kept; entry < starts[row + 1]; entry++) {
        int column = indices[entry];
        if (latest[column] > first) {
          sums[latest[column] - 1] += value(entry);
        } else {
          indices[kept] = column;
          sums[kept++] = value(entry);
          latest[column] = kept;
        }
      }
      starts[row + 1] = kept;
    }
    return new SparseMatrix(columns, starts, indices, sums);
  }
}
