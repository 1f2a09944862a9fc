package dev.conjugo.internal.gradientcheck;

import java.util.Set;

/**
 * A pseudo-random direction that is zero outside [from, to) and at the skipped indices. Entries are
 * computed, not stored. Their signs are random so that the rounding errors of a sum's terms add up
 * like the square root of their number, even when all terms are equal.
 */
record RandomDirection(int seed, int from, int to, Set<Integer> skipped) {
  static final double SMALLEST_WEIGHT = 0.5;

  int length() {
    return to - from;
  }

  RandomDirection within(int newFrom, int newTo) {
    return new RandomDirection(seed, newFrom, newTo, skipped);
  }

  /** The entry at a variable unless it is skipped. */
  double at(int index, Neighbourhood around) {
    long bits = (((long) seed << 32) + index + 1) * 0x9E3779B97F4A7C15L;
    bits = (bits ^ (bits >>> 30)) * 0xBF58476D1CE4E5B9L;
    bits = (bits ^ (bits >>> 27)) * 0x94D049BB133111EBL;
    double uniform = (bits >> 11) * 0x1p-52;
    double weight = Math.copySign(SMALLEST_WEIGHT, uniform) + (1 - SMALLEST_WEIGHT) * uniform;
    return weight * around.size().applyAsDouble(index);
  }
}
