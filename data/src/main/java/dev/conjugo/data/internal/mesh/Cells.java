package dev.conjugo.data.internal.mesh;

import java.util.Arrays;

/**
 * The elements of one shape.
 *
 * @param nodes of each in turn, counted from 0
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Cells(Shape shape, int width, int[] nodes) {
  int count() {
    return nodes.length / width;
  }

  /** With each only where it first stands. */
  Cells distinct() {
    int[] slots = new int[2 * Integer.highestOneBit(2 * count())];
    int kept = 0;
    for (int at = 0; at < nodes.length; at += width) {
      int hash = 0;
      for (int k = at; k < at + width; k++) {
        hash = (hash + nodes[k]) * 0x9E3779B1;
      }
      int slot = (hash ^ (hash >>> 15)) & (slots.length - 1);
      while (slots[slot] > 0
          && !Arrays.equals(nodes, slots[slot] - width, slots[slot], nodes, at, at + width)) {
        slot = (slot + 1) & (slots.length - 1);
      }
      if (slots[slot] == 0) {
        System.arraycopy(nodes, at, nodes, kept, width);
        kept += width;
        slots[slot] = kept;
      }
    }
    return new Cells(shape, width, Arrays.copyOf(nodes, kept));
  }
}
