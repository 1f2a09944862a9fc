package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.ir.BlockKernel;
import java.util.Arrays;

/**
 * A row of blocks that products are added to: one by itself, or one of a matrix whose pattern has
 * room for them.
 */
final class BlockRow {
  final Pattern pattern;
  double[] values = {};

  private final BlockKernel kernel;
  private final int area;

  /** The number of its first block in the values. */
  private int first;

  private int[] places = {};

  /** For products of blocks of this height and depth with blocks of that depth and this width. */
  BlockRow(int height, int depth, int width, int columns) {
    kernel = BlockKernel.of(height, depth, width);
    area = height * width;
    pattern = new Pattern(columns);
  }

  /** Begins a row by itself. */
  void clear() {
    Arrays.fill(values, 0, pattern.count * area, 0);
    pattern.clear();
  }

  void open(BlockMatrix matrix, int row) {
    pattern.clear();
    pattern.add(matrix.starts(), matrix.indices(), row);
    values = matrix.values();
    first = matrix.starts()[row];
  }

  void add(int column, double[] block, int from) {
    for (int k = 0, at = (first + pattern.add(column)) * area; k != area; k++) {
      values[at + k] += block[from + k];
    }
  }

  /** Adds a block times a row of a matrix that is in order, up to and including a column. */
  void addProduct(double[] block, int at, BlockMatrix right, int row, int last) {
    addProduct(
        block,
        at,
        right.indices(),
        right.starts()[row],
        right.starts()[row + 1],
        last,
        right.values(),
        right.area());
  }

  /** Adds a block times a row by itself. */
  void addProduct(double[] block, int at, BlockRow right) {
    addProduct(
        block,
        at,
        right.pattern.columns,
        0,
        right.pattern.count,
        Integer.MAX_VALUE,
        right.values,
        right.area);
  }

  private void addProduct(
      double[] block,
      int at,
      int[] columns,
      int from,
      int to,
      int last,
      double[] right,
      int rightArea) {
    places = places.length < 2 * (to - from) ? new int[4 * (to - from)] : places;
    int listed = 0;
    for (int other = from; other != to && columns[other] <= last; other++) {
      places[listed++] = other * rightArea;
      places[listed++] = (first + pattern.add(columns[other])) * area;
    }
    if (values.length < pattern.count * area) {
      values = Arrays.copyOf(values, 2 * pattern.count * area);
    }
    if (listed > 0) {
      kernel.addProducts(block, at, right, places, listed / 2, values);
    }
  }
}
