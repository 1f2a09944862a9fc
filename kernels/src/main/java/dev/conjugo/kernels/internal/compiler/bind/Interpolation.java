package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Data between its entries, as arithmetic on those nearby. Past an edge it keeps the edge's value.
 */
record Interpolation(int array, List<Integer> shape, boolean cubic) {
  /**
   * Along one axis: the positions of some neighbours, counted from 0, and how far past the first
   * middle one the index lies.
   */
  private record Neighbours(List<Expr> positions, Expr fraction) {}

  /** At real indices, which count from 1. */
  Expr at(List<Expr> indices) {
    return along(
        0,
        indices.get(0).constant(0),
        IntStream.range(0, indices.size())
            .mapToObj(axis -> neighbours(indices.get(axis), shape.get(axis)))
            .toList());
  }

  /** A NaN fails every comparison, so it takes the first cell, and stays in the fraction. */
  private Neighbours neighbours(Expr index, int count) {
    Expr one = index.constant(1);
    Expr end = index.constant(count);
    Expr inside =
        index.apply(Op.LESS, one).select(one, end.apply(Op.LESS, index).select(end, index));
    Expr whole = index.apply(Op.FLOOR);
    Expr lastCell = index.constant(Math.max(1, count - 1));
    Expr cell =
        one.apply(Op.LESS, whole)
            .select(whole.apply(Op.LESS, lastCell).select(whole, lastCell), one);
    Expr first = cell.plus(-1);
    Expr second = count == 1 ? first : cell;
    List<Expr> positions =
        cubic
            ? List.of(
                cell.plus(-2).apply(Op.MAX, index.constant(0)),
                first,
                second,
                cell.plus(1).apply(Op.MIN, end.plus(-1)))
            : List.of(first, second);
    return new Neighbours(positions, inside.minus(cell));
  }

  private Expr along(int axis, Expr position, List<Neighbours> axes) {
    if (axis == axes.size()) {
      return position.graph().lookup(array, position);
    }
    Expr row = position.times(shape.get(axis));
    List<Expr> p =
        axes.get(axis).positions.stream().map(own -> along(axis + 1, row.plus(own), axes)).toList();
    Expr t = axes.get(axis).fraction;
    return cubic
        ? catmullRom(p.get(0), p.get(1), p.get(2), p.get(3), t)
        : p.get(0).plus(t.times(p.get(1).minus(p.get(0))));
  }

  /**
   * From b at 0 to c at 1, with the slopes (c - a)/2 and (d - b)/2 there (Catmull and Rom 1974).
   */
  private static Expr catmullRom(Expr a, Expr b, Expr c, Expr d, Expr t) {
    Expr rise = c.minus(b);
    Expr slope = c.minus(a).times(0.5);
    Expr third = slope.plus(d.minus(b).times(0.5)).minus(rise.times(2));
    Expr second = rise.minus(slope).minus(third);
    return b.plus(t.times(slope.plus(t.times(second.plus(t.times(third))))));
  }
}
