package dev.conjugo.kernels.internal.data;

import java.util.Arrays;

/** An array of whole numbers, such as the ends of a mesh's edges. */
@SuppressWarnings("ArrayRecordComponent")
public record IndexData(int[] values, int levels) implements Data {
  /** The number of categories is 0 where the values stand for none. */
  public IndexData(int[] values) {
    this(values, 0);
  }

  public static IndexData ofCategories(String name, int[] categories, int levels) {
    if (Arrays.stream(categories).anyMatch(category -> category < 1 || category > levels)) {
      throw new IllegalArgumentException(
          "The categories of %s must lie from 1 to %s".formatted(name, levels));
    }
    return new IndexData(categories, levels);
  }

  @Override
  public int rows() {
    return values.length;
  }

  @Override
  public int columns() {
    return 1;
  }

  @Override
  public double get(long position) {
    return values[(int) position];
  }

  @Override
  public Data copy() {
    return new IndexData(values.clone(), levels);
  }
}
