package dev.conjugo.kernels.internal.ir;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The whole points with a range of coordinates on each axis. Axis 0 moves fastest. Immutable. */
public final class Box {
  /** The set of all axes; a set of axes is an int with a bit for each. */
  public static final int ALL_AXES = -1;

  /** Starting a row of this length takes about a tenth of its time. */
  private static final int LONG_ROW = 256;

  /** Rows of this length do well enough that data is not read across a large slab instead. */
  private static final int FAIR_ROW = 64;

  /** A long row that crosses slabs of this size no longer fits the second cache with them. */
  private static final int LARGE_SLAB = 1024;

  private final int[] from;
  private final int[] to;
  private final int moving;

  private Box(int[] from, int[] to) {
    this.from = from;
    this.to = to;
    int axes = 0;
    for (int axis = 0; axis < from.length; axis++) {
      axes |= to[axis] - from[axis] > 1 ? 1 << axis : 0;
    }
    moving = axes;
  }

  /** One axis, from {@code from} up to but not including {@code to}. */
  public static Box of(int from, int to) {
    return new Box(new int[] {from}, new int[] {to});
  }

  /** Takes the range on each of that many axes. */
  public static Box of(int rank, IntUnaryOperator from, IntUnaryOperator to) {
    int[] starts = new int[rank];
    int[] ends = new int[rank];
    Arrays.setAll(starts, from);
    Arrays.setAll(ends, to);
    return new Box(starts, ends);
  }

  /** The origin alone, on this many axes. */
  public static Box origin(int rank) {
    return of(rank, axis -> 0, axis -> 1);
  }

  public static boolean has(int axes, int axis) {
    return (axes >> axis & 1) != 0;
  }

  public int rank() {
    return from.length;
  }

  public int from(int axis) {
    return from[axis];
  }

  public int to(int axis) {
    return to[axis];
  }

  public int count(int axis) {
    return Math.max(0, to[axis] - from[axis]);
  }

  /** The number of points. */
  public long size() {
    return size(ALL_AXES);
  }

  /** The number of points on these axes alone. */
  public long size(int axes) {
    double size = 1;
    for (int axis = 0; axis < rank(); axis++) {
      size *= has(axes, axis) ? count(axis) : 1;
    }
    return (long) size;
  }

  public boolean isEmpty() {
    return size() == 0;
  }

  /** Of these axes, the one to run vectors along: the first that is long enough, as a rule. */
  public int longAxis(int axes) {
    int best = Integer.numberOfTrailingZeros(axes);
    for (int axis = best; axis < rank() && count(best) < LONG_ROW; axis++) {
      boolean better =
          count(best) < FAIR_ROW
              ? count(axis) > count(best)
              : count(axis) >= LONG_ROW && size(axes & ((1 << axis) - 1)) < LARGE_SLAB;
      best = has(axes, axis) && better ? axis : best;
    }
    return best;
  }

  /** The axes that have more than one coordinate. */
  public int movingAxes() {
    return moving;
  }

  public int axes(IntPredicate test) {
    int axes = 0;
    for (int axis = 0; axis < rank(); axis++) {
      axes |= test.test(axis) ? 1 << axis : 0;
    }
    return axes;
  }

  /** The first point, in a new array. */
  public int[] first() {
    return from.clone();
  }

  /**
   * Steps a point to the next along these axes. After the last it returns false, with the point
   * back at the first.
   */
  public boolean next(int[] point, int axes) {
    for (int rest = axes & moving; rest != 0; rest &= rest - 1) {
      int axis = Integer.numberOfTrailingZeros(rest);
      if (++point[axis] < to[axis]) {
        return true;
      }
      point[axis] = from[axis];
    }
    return false;
  }

  /** This box with another range on one axis. */
  public Box with(int axis, int newFrom, int newTo) {
    int[] starts = from.clone();
    int[] ends = to.clone();
    starts[axis] = newFrom;
    ends[axis] = newTo;
    return new Box(starts, ends);
  }

  /** This box with the other axes cut down to their first coordinate. */
  public Box along(int axes) {
    return of(rank(), this::from, axis -> has(axes, axis) ? to[axis] : from[axis] + 1);
  }

  public Box moved(int[] shift) {
    return grown(shift, shift);
  }

  /** The points that shifts between these two lead to. */
  public Box grown(int[] least, int[] most) {
    return of(rank(), axis -> from[axis] + least[axis], axis -> to[axis] + most[axis]);
  }

  public boolean contains(int[] point) {
    boolean inside = point.length == rank();
    for (int axis = 0; inside && axis < rank(); axis++) {
      inside = from[axis] <= point[axis] && point[axis] < to[axis];
    }
    return inside;
  }

  public boolean contains(Box other) {
    return hull(other).equals(this);
  }

  /** The least box that holds both. */
  public Box hull(Box other) {
    return of(
        rank(),
        axis -> Math.min(from[axis], other.from[axis]),
        axis -> Math.max(to[axis], other.to[axis]));
  }

  public Box intersection(Box other) {
    return of(
        rank(),
        axis -> Math.max(from[axis], other.from[axis]),
        axis -> Math.min(to[axis], other.to[axis]));
  }

  /** Cuts it so that in each part an address with no negative stride is below a bound, or not. */
  public List<Box> cutAt(Address address, long bound) {
    if (address.most(this) < bound || address.least(this) >= bound) {
      return List.of(this);
    }
    int[] axes = address.within(this).axesByStride();
    int axis = axes[axes.length - 1];
    int stride = address.stride(axis);
    Box slab = with(axis, 0, 1);
    int mixed = (int) Math.max(from[axis], -Math.floorDiv(address.most(slab) - bound, stride));
    int above = (int) Math.min(to[axis], -Math.floorDiv(address.least(slab) - bound, stride));
    var parts = new ArrayList<>(List.of(with(axis, from[axis], mixed)));
    for (int at = mixed; at < above; at++) {
      parts.addAll(with(axis, at, at + 1).cutAt(address, bound));
    }
    parts.add(with(axis, above, to[axis]));
    parts.removeIf(Box::isEmpty);
    return parts;
  }

  /** Cuts it into boxes with at most these many coordinates on each axis, in order. */
  public List<Box> tiles(int[] extents) {
    List<Box> tiles = List.of(this);
    for (int axis = rank() - 1; axis >= 0; axis--) {
      var finer = new ArrayList<Box>();
      for (Box tile : tiles) {
        for (long start = from[axis]; start < to[axis]; start += extents[axis]) {
          finer.add(tile.with(axis, (int) start, (int) Math.min(to[axis], start + extents[axis])));
        }
      }
      tiles = finer;
    }
    return tiles;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Box box && Arrays.equals(from, box.from) && Arrays.equals(to, box.to);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(from) + Arrays.hashCode(to);
  }

  @Override
  public String toString() {
    return IntStream.range(0, rank())
        .mapToObj(axis -> "i" + axis + "=" + from[axis] + ".." + (to[axis] - 1))
        .collect(Collectors.joining(", "));
  }
}
