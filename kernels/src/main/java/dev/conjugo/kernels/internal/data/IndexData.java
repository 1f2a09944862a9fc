package dev.conjugo.kernels.internal.data;

/** An array of whole numbers, such as the ends of a mesh's edges. */
@SuppressWarnings("ArrayRecordComponent")
public record IndexData(int[] values, int levels) implements Data {
  /** The number of categories is 0 where the values stand for none. */
  public IndexData(int[] values) {
    this(values, 0);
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
