package dev.conjugo.data.internal.array;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** A list that grows by blocks, arrays of type A, so that growing neither copies nor doubles it. */
abstract class BlockList<A> {
  static final int BLOCK = 1 << 14;

  private final List<A> blocks = new ArrayList<>();
  private final IntFunction<A> newArray;
  private int size;

  BlockList(IntFunction<A> newArray) {
    this.newArray = newArray;
  }

  public final int size() {
    return size;
  }

  /** Moves the values into an array of just their number. */
  public final A drain() {
    A values = newArray.apply(size);
    for (int k = 0; k < blocks.size(); k++) {
      System.arraycopy(blocks.get(k), 0, values, k * BLOCK, Math.min(BLOCK, size - k * BLOCK));
    }
    clear();
    return values;
  }

  final void clear() {
    blocks.clear();
    size = 0;
  }

  /** Makes a place for one more value, and gives its index. */
  final int grow() {
    if (size % BLOCK == 0) {
      blocks.add(newArray.apply(BLOCK));
    }
    return size++;
  }

  final A blockOf(int index) {
    return blocks.get(index / BLOCK);
  }
}
