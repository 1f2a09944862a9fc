package dev.conjugo.kernels.internal.data;

/**
 * Compressed rows of dense blocks of one shape. Row r has the blocks from {@code starts[r]} up to
 * {@code starts[r + 1]}, and each block is stored column by column.
 *
 * @param columns counted in blocks, as rows are
 */
@SuppressWarnings("ArrayRecordComponent") // Known by the identity of its arrays.
public record BlockMatrix(
    int height, int width, int columns, int[] starts, int[] indices, double[] values) {

  /** Of zeros. */
  public BlockMatrix(int height, int width, SparseMatrix pattern) {
    this(
        height,
        width,
        pattern.columns(),
        pattern.starts(),
        pattern.indices(),
        new double[Math.multiplyExact(pattern.entries(), height * width)]);
  }

  public SparseMatrix pattern() {
    return new SparseMatrix(columns, starts, indices, null);
  }

  public int rows() {
    return starts.length - 1;
  }

  public int blocks() {
    return starts[rows()];
  }

  /** The entries of one block. */
  public int area() {
    return height * width;
  }

  public long bytes() {
    return (long) blocks() * (Integer.BYTES + Double.BYTES * area())
        + (long) Integer.BYTES * rows();
  }

  /** The number of the block at a place that has one, in a row whose columns rise. */
  public int find(int row, int column) {
    int at = starts[row];
    for (int left = starts[row + 1] - at; left > 1; left -= left >>> 1) {
      at += indices[at + (left >>> 1)] <= column ? left >>> 1 : 0;
    }
    return at;
  }

  /** Likewise, where an entry lies in the values. */
  public int entry(int i, int j) {
    return (find(i / height, j / width) * width + j % width) * height + i % height;
  }

  /** Sets a block to the transpose of another matrix's. */
  public void setTransposed(int block, BlockMatrix other, int source) {
    int area = area();
    for (int k = 0, from = 0; k != area; k++) {
      values[block * area + k] = other.values[source * area + from];
      from += from + width < area ? width : width + 1 - area;
    }
  }

  /** The same matrix entry by entry. */
  public SparseMatrix scalar() {
    int[] ends = new int[rows() * height + 1];
    int[] places = new int[blocks() * area()];
    double[] entries = new double[places.length];
    for (int line = 0, next = 0; line + 1 < ends.length; ends[++line] = next) {
      for (int column = starts[line / height] * width;
          column < starts[line / height + 1] * width;
          column++) {
        places[next] = indices[column / width] * width + column % width;
        entries[next++] = values[column * height + line % height];
      }
    }
    return new SparseMatrix(columns * width, ends, places, entries);
  }
}
