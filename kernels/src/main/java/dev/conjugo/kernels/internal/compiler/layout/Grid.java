package dev.conjugo.kernels.internal.compiler.layout;

import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Piece;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The coordinates in which lattices and gradients run over the rows of a plane. With strides 1 and
 * p, the point (i, j) is row i + p j, where i is below p. Each stride divides the next.
 */
public record Grid(Address address) {
  public static final Grid FLAT = new Grid(Address.flat(0));

  private static final int MOST_AXES = 4;

  public int rank() {
    return Integer.bitCount(address.axes());
  }

  /** This grid with an axis for each of these strides, if all of them still divide in turn. */
  public Optional<Grid> with(int... strides) {
    IntStream own = IntStream.range(0, rank()).map(address::stride);
    int[] chain = IntStream.concat(own, Arrays.stream(strides)).distinct().sorted().toArray();
    boolean nested = chain.length <= MOST_AXES;
    for (int axis = 1; axis < chain.length; axis++) {
      nested &= chain[axis] % chain[axis - 1] == 0;
    }
    return nested ? Optional.of(new Grid(Address.of(0, chain))) : Optional.empty();
  }

  /** The axis with this stride, or -1. */
  public int axisOf(int stride) {
    return IntStream.range(0, rank()).filter(k -> address.stride(k) == stride).max().orElse(-1);
  }

  /** The coordinates on each axis but the last. */
  public int side(int axis) {
    return address.stride(axis + 1) / address.stride(axis);
  }

  /** The least box that holds this many rows. */
  public Box nodes(int rows) {
    return Box.of(rank(), k -> 0, k -> k + 1 < rank() ? side(k) : point(rows - 1L)[k] + 1);
  }

  /** The point of a row. */
  public int[] point(long row) {
    int[] point = new int[rank()];
    for (int axis = rank() - 1; axis >= 0; axis--) {
      point[axis] = (int) Math.floorDiv(row, address.stride(axis));
      row -= (long) point[axis] * address.stride(axis);
    }
    return point;
  }

  /** The shortest shift that leads this many rows on. */
  public int[] shift(long rows) {
    int[] shift = new int[rank()];
    for (int axis = rank() - 1; axis >= 0; axis--) {
      shift[axis] = (int) Math.round((double) rows / address.stride(axis));
      rows -= (long) shift[axis] * address.stride(axis);
    }
    return shift;
  }

  /** A value for the rows in a range, in terms of the row. */
  public List<Piece> cover(int from, int to, Expr value) {
    return moved(new Piece(Box.of(from, to), value), 0);
  }

  /** Values of a term, moved to the rows that one of its loads or picks reads. */
  public List<Piece> atRowsOf(Expr read, Piece values) {
    int row = read.offset();
    return read.varies() ? moved(values, row) : cover(row, row + 1, values.value());
  }

  /**
   * Pieces within the grid that have the values of this one, each this many rows further on. A
   * piece of one axis is taken to run along the rows.
   */
  public List<Piece> moved(Piece piece, int rows) {
    Box box = piece.box();
    if (box.isEmpty()) {
      return List.of();
    }
    if (box.rank() < rank()) {
      Box line = Box.origin(rank()).with(0, box.from(0), box.to(0));
      return moved(new Piece(line, Rewriter.substituting(address).apply(piece.value())), rows);
    }
    List<Piece> parts = List.of(piece.movedTo(point(address.at(box.first()) + rows)));
    for (int axis = 0; axis + 1 < rank(); axis++) {
      int along = axis;
      parts = Lists.flatMap(parts, part -> part.wrapped(along, side(along), along + 1));
    }
    return parts;
  }
}
