package dev.conjugo.kernels.internal.ir;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A loop with SHIFTs, as two without. The producer works out each shifted value once for each point
 * and leaves it in the {@link Loop#TEMPORARY} array, from which the consumer loads it. The two may
 * run on the whole box at once, or tile by tile in a temporary that stays in the cache.
 */
public final class SharedTerms {
  /** Keeps the values' sections of the temporary out of each other's sets of the cache. */
  private static final int PADDING = 72;

  public final Loop producer;
  public final Loop consumer;

  private final int[] least;
  private final int[] most;
  private final Address tile;
  private final long length;

  /** For tiles with at most these many coordinates on each axis. */
  public SharedTerms(Loop loop, int[] extents) {
    this(loop, extents, 0);
  }

  private SharedTerms(Loop loop, int[] extents, long start) {
    Box box = loop.box();
    List<Expr> shifts = shifts(loop);
    least = new int[box.rank()];
    most = new int[box.rank()];
    Box first = box;
    for (int axis = 0; axis < box.rank(); axis++) {
      for (Expr shift : shifts) {
        least[axis] = Math.min(least[axis], shift.address().stride(axis));
        most[axis] = Math.max(most[axis], shift.address().stride(axis));
      }
      first = first.with(axis, box.from(axis), box.from(axis) + extents[axis]);
    }
    tile = Address.dense(halo(first), Box.ALL_AXES);
    long section = halo(first).size() + PADDING;
    var values = new LoopBuilder();
    var addresses = new HashMap<Expr, Address>();
    for (Expr shift : shifts) {
      Address address = tile.plus(start + section * addresses.size());
      if (addresses.putIfAbsent(shift.operand(0), address) == null) {
        values.store(Loop.TEMPORARY, address, shift.operand(0));
      }
    }
    length = start + section * addresses.size();
    producer = values.over(halo(box));
    consumer =
        new Rewriter(node -> node.op() != Op.SHIFT, node -> load(node, addresses)).apply(loop);
  }

  /** For the whole box at once. */
  public static SharedTerms untiled(Loop loop) {
    return untiled(loop, 0);
  }

  /** The same, leaving this many entries at the start of the temporary alone. */
  public static SharedTerms untiled(Loop loop, long start) {
    int[] extents = new int[loop.box().rank()];
    Arrays.setAll(extents, loop.box()::count);
    return new SharedTerms(loop, extents, start);
  }

  public static boolean occurIn(Loop loop) {
    return !shifts(loop).isEmpty();
  }

  /** The length of the temporary. */
  public long length() {
    return length;
  }

  /** Where the producer runs for a tile of the consumer. */
  public Box halo(Box consumerTile) {
    return consumerTile.grown(least, most);
  }

  /** What to add, for this tile of the consumer, to each address in the temporary. */
  public int base(Box consumerTile) {
    return (int) -tile.at(halo(consumerTile).first());
  }

  private Expr load(Expr node, Map<Expr, Address> addresses) {
    if (node.op() != Op.SHIFT) {
      return node;
    }
    int[] shift = new int[least.length];
    Arrays.setAll(shift, node.address()::stride);
    Address address = requireNonNull(addresses.get(node.operand(0)));
    return node.graph().load(Loop.TEMPORARY, address.shifted(shift));
  }

  private static List<Expr> shifts(Loop loop) {
    List<Expr> nodes = loop.nodes();
    nodes.removeIf(node -> node.op() != Op.SHIFT);
    return nodes;
  }
}
