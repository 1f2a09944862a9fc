package dev.conjugo.kernels.internal.data;

/** An array of whole numbers, such as the ends of a mesh's edges. */
@SuppressWarnings("ArrayRecordComponent")
public record IndexData(int[] values) implements Data {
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
    return new IndexData(values.clone());
  }
}
