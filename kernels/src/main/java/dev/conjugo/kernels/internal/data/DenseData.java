package dev.conjugo.kernels.internal.data;

import java.util.List;

/** An array of any rank, stored with its last index moving fastest. */
@SuppressWarnings("ArrayRecordComponent")
public record DenseData(List<Integer> shape, double[] values) implements Data {
  public DenseData(int rows, int columns, double[] values) {
    this(List.of(rows, columns), values);
  }

  @Override
  public int rows() {
    return shape.get(0);
  }

  @Override
  public int columns() {
    return shape.stream().skip(1).reduce(1, Math::multiplyExact);
  }

  @Override
  public long length() {
    return values.length;
  }

  @Override
  public double get(long position) {
    return values[(int) position];
  }

  @Override
  public Data copy() {
    return new DenseData(shape, values.clone());
  }
}
