package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The part of x that one unknown takes, row by row.
 *
 * @param offset its first entry, counted from 0
 * @param shape empty for a scalar
 */
public record Block(String name, int offset, List<Integer> shape) {
  public int size() {
    return (int) length(shape);
  }

  /** Whether it is one or more fields of this length, each with some of its last indices. */
  public boolean consistsOf(int field) {
    IntPredicate fits = axis -> length(shape.subList(axis, shape.size())) == field;
    return shape.size() == 1
        ? size() % field == 0
        : IntStream.range(0, shape.size()).anyMatch(fits);
  }

  static long length(List<Integer> shape) {
    return shape.stream().mapToLong(Integer::longValue).reduce(1, Math::multiplyExact);
  }

  /** The place of an entry within an array of this shape, counted from 1. */
  static Expr position(Graph graph, List<Integer> shape, List<Expr> indices) {
    Expr position = indices.isEmpty() ? graph.constant(1) : indices.get(indices.size() - 1);
    for (int axis = indices.size() - 2, stride = 1; axis >= 0; axis--) {
      stride *= shape.get(axis + 1);
      position = position.plus(indices.get(axis).plus(-1).times(stride));
    }
    return position;
  }
}
