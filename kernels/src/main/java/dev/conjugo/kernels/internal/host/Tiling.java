package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.ir.Box;
import java.util.ArrayList;
import java.util.List;

/** Cuts a loop into the chunks that threads take. The cuts depend on the loop alone. */
final class Tiling {
  private static final int MAX_CHUNK = 16384;
  private static final int MIN_CHUNK = 256;

  /** Enough chunks to keep many threads evenly busy. */
  private static final int CHUNKS = 128;

  private static final int SHARES = 4;

  /** Enough work in a chunk to hide the cost of starting it. */
  private static final long CHUNK_COST = 250_000;

  /** In a shorter loop, aligning costs more than it saves. */
  private static final int MIN_ALIGNED = 8192;

  /** The first entry of a large array that starts a 64-byte cache line, after a 16-byte header. */
  private static final int ALIGNED = 6;

  /** Longer rows are cut, so that a tile has enough of them to find its neighbours in the cache. */
  private static final int LONGEST_ROW = 1536;

  /** The most coordinates that a tile has on each axis. */
  final int[] extents;

  /** The tiles of each chunk. */
  final List<List<Box>> tiles = new ArrayList<>();

  /**
   * For a loop along this axis whose points cost this much each, and whose tiles may have halos.
   */
  Tiling(Box box, int axis, long cost, boolean halos) {
    long wanted = Math.max(box.size() / CHUNKS, CHUNK_COST / cost);
    int points = (int) Math.max(MIN_CHUNK, Math.min(MAX_CHUNK, wanted));
    extents = new int[box.rank()];
    if (box.rank() == 1) {
      cutLine(box, points);
    } else {
      cutGrid(box, axis, box.size() > 4L * MAX_CHUNK ? MAX_CHUNK : points, halos);
    }
  }

  /** The least extent that cuts a count into as few parts as this one does. */
  static int even(int count, long most) {
    int parts = (int) ((count - 1) / Math.max(1, most)) + 1;
    return (count - 1) / parts + 1;
  }

  private void cutLine(Box box, int points) {
    int length = box.count(0);
    int chunks = (length - 1) / points + 1;
    int head = 0;
    if (length >= MIN_ALIGNED) {
      // Loops of one length are then shared out alike, and each thread meets its own data again.
      chunks = (chunks + SHARES - 1) / SHARES * SHARES;
      head = Math.floorMod(ALIGNED - box.from(0), Scratch.LANES);
    }
    extents[0] = inWholeVectors((length - 1) / chunks + 1);
    for (Box tile : Box.of(box.from(0) + head, box.to(0)).tiles(extents)) {
      boolean headed = tiles.isEmpty() && head > 0;
      tiles.add(headed ? List.of(Box.of(box.from(0), tile.from(0)), tile) : List.of(tile));
    }
  }

  /** With halos, tiles are about as thick along each of the other axes; without, they lie flat. */
  private void cutGrid(Box box, int rowAxis, int points, boolean halos) {
    extents[rowAxis] = inWholeVectors(even(box.count(rowAxis), LONGEST_ROW));
    double rows = (double) points / Math.min(extents[rowAxis], box.count(rowAxis));
    int axesLeft = Integer.bitCount(box.movingAxes() & ~(1 << rowAxis));
    for (int axis = 0; axis < box.rank(); axis++) {
      if (axis != rowAxis) {
        double side = box.count(axis) == 1 ? 1 : StrictMath.pow(rows, halos ? 1.0 / axesLeft-- : 1);
        extents[axis] = even(box.count(axis), Math.round(side));
        rows /= extents[axis];
      }
    }
    for (Box tile : box.tiles(extents)) {
      tiles.add(List.of(tile));
    }
  }

  private static int inWholeVectors(int count) {
    return ((count - 1) / Scratch.LANES + 1) * Scratch.LANES;
  }
}
