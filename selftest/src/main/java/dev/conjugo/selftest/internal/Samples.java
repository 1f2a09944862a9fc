package dev.conjugo.selftest.internal;

import java.util.Random;

/** Seeded test data. */
final class Samples {
  /** Lengths on both sides of a vector, a warp, a block and a chunk, and one of many of each. */
  static final int[] LENGTHS = {1, 2, 7, 31, 32, 33, 255, 257, 1025, 4096, 4097, 70_001};

  private Samples() {}

  /** Small whole numbers: their sums and products are exact in any order, so need no tolerance. */
  static double[] whole(int length, long seed) {
    return new Random(seed).ints(length, -9, 10).asDoubleStream().toArray();
  }

  /** Numbers between -1 and 1 that use every bit. */
  static double[] real(int length, long seed) {
    return new Random(seed).doubles(length, -1, 1).toArray();
  }
}
