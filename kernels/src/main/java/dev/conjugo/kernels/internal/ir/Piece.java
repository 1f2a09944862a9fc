package dev.conjugo.kernels.internal.ir;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A value at each point of a box. Pieces with one destination add up. */
public record Piece(Box box, Expr value) {
  /** The same values, with the one at each point now at that point plus the shift. */
  public Piece moved(int... shift) {
    int[] back = Arrays.stream(shift).map(step -> -step).toArray();
    return Arrays.equals(shift, back)
        ? this
        : new Piece(box.moved(shift), Rewriter.shifting(back).apply(value));
  }

  /** The same values, with the box starting at this point. */
  public Piece movedTo(int... first) {
    return moved(
        IntStream.range(0, box.rank()).map(axis -> first[axis] - box.from(axis)).toArray());
  }

  /**
   * The same values with the coordinates on one axis from 0 up to {@code side}, and what is over
   * carried to another axis, as from one digit of a number to the next.
   */
  public List<Piece> wrapped(int axis, int side, int carry) {
    var parts = new ArrayList<Piece>();
    for (int from = box.from(axis), to; from < box.to(axis); from = to) {
      int row = Math.floorDiv(from, side);
      int wholeRows =
          from == row * side && box.count(carry) == 1 ? (box.to(axis) - from) / side : 0;
      to = (int) Math.min(box.to(axis), (row + (long) Math.max(1, wholeRows)) * side);
      int[] shift = new int[box.rank()];
      shift[axis] = -row * side;
      shift[carry] = row;
      Piece part = between(axis, from, to).moved(shift);
      parts.add(wholeRows > 1 ? part.inRows(axis, side, carry) : part);
    }
    return parts;
  }

  private Piece inRows(int axis, int side, int carry) {
    int first = box.from(carry);
    Address[] old = new Address[box.rank()];
    Arrays.setAll(old, same -> Address.along(same, 1, 0));
    int[] strides = new int[box.rank()];
    strides[axis] = 1;
    strides[carry] = side;
    old[axis] = Address.of(-(long) side * first, strides);
    old[carry] = Address.of(first);
    return new Piece(
        box.with(axis, 0, side).with(carry, first, first + box.count(axis) / side),
        Rewriter.substituting(old).apply(value));
  }

  public Piece with(Expr other) {
    return new Piece(box, other);
  }

  /** The part with this range on one axis. */
  public Piece between(int axis, int from, int to) {
    return new Piece(box.with(axis, from, to), value);
  }
}
