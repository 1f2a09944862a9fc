package dev.conjugo.kernels.internal.compiler.autodiff;

import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Factors;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Piece;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The transpose of a load on several axes. */
final class AffineLoads {
  private AffineLoads() {}

  /** An array in which each entry is the sum of the values at the points whose address it is. */
  static int transpose(Address address, Piece values, Adjoints adjoints) {
    Box box = values.box();
    int length = (int) address.most(box) + 1;
    int distinct = distinctAxes(address, box);
    if (distinct != address.axes()) {
      return ofWindow(address, distinct, values, adjoints);
    }
    return Integer.bitCount(distinct) == box.rank()
        ? adjoints.emit(length, array -> new Task.Fill(array, address, List.of(values)))
        : adjoints.emit(length, array -> new Task.Contract(array, address, values));
  }

  /** Whether the points of a box and the entries of an array are in pairs. */
  static boolean meetsEachOnce(Address address, Box box, int length) {
    return box.size() == length
        && Integer.bitCount(address.axes()) == box.rank()
        && isDistinct(address, box);
  }

  /** Whether it goes through part of a grid row by row, along all axes. */
  static boolean isOnGrid(Address address, Box box) {
    return address.stride(0) == 1
        && IntStream.range(1, box.rank())
            .allMatch(
                axis ->
                    address.stride(axis) > address.stride(axis - 1)
                        && address.stride(axis) % address.stride(axis - 1) == 0
                        && address.stride(axis) / address.stride(axis - 1) >= box.count(axis - 1));
  }

  /**
   * Where a window slides, as in a convolution, its places overlap. The values are laid out as the
   * array is, with zeros around them, and the window slides back over those.
   */
  private static int ofWindow(Address address, int places, Piece values, Adjoints adjoints) {
    Box box = values.box();
    Address place = fromZero(address.along(places), box);
    Address window = fromZero(address.along(~places), box);
    int length = (int) address.most(box) + 1;
    int margin = (int) window.most(box);
    Factors factors = factors(values.value(), places);
    int others = factors.rest().axes() & ~places;
    Address layer = Address.dense(box, others).times(length + margin);
    var stored = new Piece(box.along(places | others), factors.rest());
    int size = (int) Math.min(Integer.MAX_VALUE, box.size(others) * (length + margin));
    Address inside = place.plus(layer).plus(margin);
    int padded = adjoints.emit(size, array -> new Task.Fill(array, inside, List.of(stored)));

    int axis = Integer.numberOfTrailingZeros(places);
    Address entry = Address.along(axis, 1, 0);
    Expr back =
        values.value().graph().load(padded, entry.plus(layer).plus(window.times(-1)).plus(margin));
    var terms = new Piece(box.along(~places).with(axis, 0, length), factors.chosen().times(back));
    return adjoints.emit(length, array -> new Task.Contract(array, entry, terms));
  }

  /** The weights of the window are chosen, also from under a guard that is not theirs. */
  private static Factors factors(Expr value, int places) {
    if (value.op() == Op.SELECT
        && (value.operand(0).axes() & ~places) == 0
        && (value.operand(1).is(0) || value.operand(2).is(0))) {
      int side = value.operand(1).is(0) ? 2 : 1;
      Factors inner = factors(value.operand(side), places);
      var operands = new ArrayList<>(value.operands());
      operands.set(side, inner.rest());
      return new Factors(inner.chosen(), value.graph().rebuild(value, operands));
    }
    return Factors.of(value, factor -> factor.varies() && (factor.axes() & places) == 0);
  }

  /** The longest axes along which no two points have one address. */
  private static int distinctAxes(Address address, Box box) {
    int axes = 0;
    Comparator<Integer> longestFirst = Comparator.comparingInt(axis -> -box.count(axis));
    for (int axis : Arrays.stream(address.axesByStride()).boxed().sorted(longestFirst).toList()) {
      axes |= isDistinct(address.along(axes | 1 << axis), box) ? 1 << axis : 0;
    }
    return axes;
  }

  private static boolean isDistinct(Address address, Box box) {
    long span = 0;
    for (int axis : address.axesByStride()) {
      if (box.count(axis) > 1 && Math.abs(address.stride(axis)) <= span) {
        return false;
      }
      span += Math.abs(address.stride(axis)) * (box.count(axis) - 1L);
    }
    return true;
  }

  private static Address fromZero(Address address, Box box) {
    return address.plus(-address.least(box));
  }
}
