package dev.conjugo.kernels.internal.data;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Numbers that a formula reads. A plain array has one column. Nothing here copies or writes them.
 */
public sealed interface Data permits DenseData, IndexData, SparseMatrix, Operator {
  int rows();

  int columns();

  /** The entry at a position counted from 0, row by row. */
  double get(long position);

  /** One that shares no array with this. */
  Data copy();

  default List<Integer> shape() {
    return List.of(rows(), columns());
  }

  default long length() {
    return (long) rows() * columns();
  }

  /** Plain arrays, by name. */
  static Map<String, Data> of(Map<String, double[]> arrays) {
    var data = new HashMap<String, Data>();
    arrays.forEach((name, values) -> data.put(name, of(values)));
    return data;
  }

  static Data of(double... values) {
    return new DenseData(values.length, 1, values);
  }
}
