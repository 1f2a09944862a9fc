package dev.conjugo.kernels.internal.formula;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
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

  /** The place of an entry within it, counted from 1. */
  Expr position(Graph graph, List<Expr> indices) {
    Expr position = indices.isEmpty() ? graph.constant(1) : indices.get(indices.size() - 1);
    for (int axis = indices.size() - 2, stride = 1; axis >= 0; axis--) {
      stride *= shape.get(axis + 1);
      position = position.plus(indices.get(axis).plus(-1).times(stride));
    }
    return position;
  }
}
