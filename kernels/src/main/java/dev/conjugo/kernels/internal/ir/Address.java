package dev.conjugo.kernels.internal.ir;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** A position in an array for each point of a loop: an offset, plus a stride for each axis. */
public final class Address {
  public static final Address NONE = new Address(0, new int[0]);

  private final long offset;
  private final int[] strides;
  private final int axes;

  private Address(long offset, int[] strides) {
    this.offset = offset;
    this.strides = strides;
    int moving = 0;
    for (int axis = 0; axis < strides.length; axis++) {
      moving |= strides[axis] != 0 ? 1 << axis : 0;
    }
    axes = moving;
  }

  public static Address of(long offset, int... strides) {
    int rank = strides.length;
    while (rank > 0 && strides[rank - 1] == 0) {
      rank--;
    }
    return new Address(offset, Arrays.copyOf(strides, rank));
  }

  /** k + offset, in a loop of one axis. */
  public static Address flat(long offset) {
    return of(offset, 1);
  }

  /** A multiple of the coordinate on one axis, plus an offset. */
  public static Address along(int axis, int stride, long offset) {
    int[] strides = new int[axis + 1];
    strides[axis] = stride;
    return of(offset, strides);
  }

  /** Numbers the points of a box from 0, in order, counting only these axes. */
  public static Address dense(Box box, int axes) {
    int[] strides = new int[box.rank()];
    for (int axis = 0, stride = 1; axis < strides.length; axis++) {
      if (Box.has(axes, axis)) {
        strides[axis] = stride;
        stride *= box.count(axis);
      }
    }
    return of(-of(0, strides).at(box.first()), strides);
  }

  /** The same, with one of those axes moving fastest. */
  public static Address dense(Box box, int axes, int fastest) {
    Address others = dense(box, axes & ~(1 << fastest));
    return Box.has(axes, fastest)
        ? others.times(box.count(fastest)).plus(along(fastest, 1, -box.from(fastest)))
        : others;
  }

  /** The same, laid out for vectors to run along a long axis. */
  public static Address forVectors(Box box, int axes) {
    return axes == 0 ? NONE : dense(box, axes, box.longAxis(axes));
  }

  /** The address that an expression gives, if it is whole and affine in the coordinates. */
  public static Optional<Address> of(Expr position) {
    return of(Linear.of(position));
  }

  static Optional<Address> of(Linear form) {
    if (!form.isWholeAffine()) {
      return Optional.empty();
    }
    int[] strides = new int[Integer.SIZE];
    for (Map.Entry<Expr, Double> atom : form.atoms().entrySet()) {
      if (atom.getKey().op() != Op.INDEX) {
        return Optional.empty();
      }
      strides[atom.getKey().slot()] = atom.getValue().intValue();
    }
    return Optional.of(of((long) form.constant(), strides));
  }

  /** The position as an expression of the coordinates. */
  public Expr in(Graph graph) {
    Expr position = graph.constant((double) offset);
    for (int axis = 0; axis < strides.length; axis++) {
      position = position.plus(graph.index(axis).times(strides[axis]));
    }
    return position;
  }

  public long offset() {
    return offset;
  }

  public int stride(int axis) {
    return axis < strides.length ? strides[axis] : 0;
  }

  /** The axes along which it moves. */
  public int axes() {
    return axes;
  }

  public boolean hasStridesOf(Address other) {
    return Arrays.equals(strides, other.strides);
  }

  public long at(int[] point) {
    long position = offset;
    // The JIT would unroll a counted loop, in every caller.
    for (int rest = axes; rest != 0; rest &= rest - 1) {
      int axis = Integer.numberOfTrailingZeros(rest);
      position += (long) strides[axis] * point[axis];
    }
    return position;
  }

  public long least(Box box) {
    return extreme(box, -1);
  }

  public long most(Box box) {
    return extreme(box, 1);
  }

  /** Whether it stays inside an array of this length throughout the box. */
  public boolean isWithin(long length, Box box) {
    return least(box) >= 0 && most(box) < length;
  }

  /** The same positions within a box, with no stride on an axis that does not move there. */
  public Address within(Box box) {
    int[] moving = strides.clone();
    long fixed = offset;
    for (int axis = 0; axis < strides.length; axis++) {
      if (box.count(axis) == 1) {
        fixed += (long) strides[axis] * box.from(axis);
        moving[axis] = 0;
      }
    }
    return of(fixed, moving);
  }

  /** The axes along which it moves, from the shortest stride to the longest. */
  public int[] axesByStride() {
    return IntStream.range(0, strides.length)
        .filter(axis -> strides[axis] != 0)
        .boxed()
        .sorted(Comparator.comparingInt(axis -> Math.abs(strides[axis])))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  public Address plus(long distance) {
    return new Address(offset + distance, strides);
  }

  public Address plus(Address other) {
    int rank = Math.max(strides.length, other.strides.length);
    return with(offset + other.offset, rank, axis -> stride(axis) + other.stride(axis));
  }

  public Address times(int factor) {
    return with(offset * factor, strides.length, axis -> stride(axis) * factor);
  }

  /** With its strides on these axes alone. */
  public Address along(int axes) {
    return with(offset, strides.length, axis -> Box.has(axes, axis) ? stride(axis) : 0);
  }

  private static Address with(long offset, int rank, IntUnaryOperator stride) {
    int[] strides = new int[rank];
    Arrays.setAll(strides, stride);
    return of(offset, strides);
  }

  /** At each point, the position that this gives at that point plus the shift. */
  public Address shifted(int[] shift) {
    return new Address(at(shift), strides);
  }

  /** The same positions in other coordinates, in terms of which each of the old ones is given. */
  public Address after(Address[] old) {
    long moved = offset;
    int[] steps = new int[Integer.SIZE];
    for (int axis = 0; axis < strides.length; axis++) {
      moved += strides[axis] * old[axis].offset;
      for (int other = 0; other < old[axis].strides.length; other++) {
        steps[other] += strides[axis] * old[axis].strides[other];
      }
    }
    return of(moved, steps);
  }

  private long extreme(Box box, int sign) {
    long position = offset;
    for (int axis = 0; axis < strides.length; axis++) {
      boolean last = Integer.signum(strides[axis]) == sign;
      position += (long) strides[axis] * (last ? box.to(axis) - 1 : box.from(axis));
    }
    return position;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Address address && offset == address.offset && hasStridesOf(address);
  }

  @Override
  public int hashCode() {
    return 31 * Long.hashCode(offset) + Arrays.hashCode(strides);
  }

  @Override
  public String toString() {
    var terms = new StringJoiner(" + ");
    Arrays.stream(axesByStride())
        .forEach(axis -> terms.add((strides[axis] == 1 ? "" : strides[axis] + "*") + "i" + axis));
    return (offset != 0 || terms.length() == 0 ? terms.add(Long.toString(offset)) : terms)
        .toString()
        .replace("+ -", "- ");
  }
}
