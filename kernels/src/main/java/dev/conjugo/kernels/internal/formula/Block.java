package dev.conjugo.kernels.internal.formula;

import java.util.List;

/**
 * The part of x that one unknown takes, row by row.
 *
 * @param offset its first entry, counted from 0
 * @param shape empty for a scalar
 */
public record Block(String name, int offset, List<Integer> shape) {
  public int size() {
    return shape.stream().reduce(1, Math::multiplyExact);
  }
}
