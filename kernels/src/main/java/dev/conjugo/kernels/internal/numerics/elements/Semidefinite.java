package dev.conjugo.kernels.internal.numerics.elements;

import dev.conjugo.kernels.internal.data.EnvelopeFactor;

/**
 * Makes a small symmetric matrix positive semidefinite, in a tenth of the time that its eigenvalues
 * would take. Cholesky's method takes out the largest pivots while they are positive and dominate
 * their columns. What then remains, S, holds all negative curvature, and is replaced by S S / |S|.
 * The null vectors stay null.
 */
final class Semidefinite {
  /** Beside the largest diagonal entry, less is rounding error. */
  private static final double NOISE = 1e-13;

  private final int order;
  private final double[] remainder;
  private final double[] square;

  /** The rows that remain, in order, and their entries in the pivot's column. */
  private final int[] rows;

  private final double[] column;

  Semidefinite(int order) {
    this.order = order;
    remainder = new double[order * (order + 1) / 2];
    square = new double[order * order];
    rows = new int[order];
    column = new double[order];
  }

  void apply(double[] matrix, int at) {
    int left = order;
    double noise = 0;
    for (int i = 0, packed = 0; i < order; packed += ++i) {
      rows[i] = i;
      System.arraycopy(matrix, at + i * order, remainder, packed, i + 1);
      noise = Math.max(noise, NOISE * remainder[packed + i]);
    }
    while (left > 0 && eliminates(left, noise)) {
      left--;
    }
    double squares = 0;
    for (int i = 0, packed = 0; i < left; i++) {
      for (int j = 0; j <= i; j++, packed++) {
        square[i * left + j] = remainder[packed];
        square[j * left + i] = remainder[packed];
        squares += remainder[packed] * remainder[packed] * (i == j ? 1 : 2);
      }
    }
    double scale = 1 / Math.sqrt(squares);
    for (int i = 0; squares > noise * noise && i < left; i++) {
      for (int j = 0; j <= i; j++) {
        double change =
            scale * EnvelopeFactor.dot(square, i * left, square, j * left, left)
                - square[i * left + j];
        matrix[at + rows[i] * order + rows[j]] += change;
        matrix[at + rows[j] * order + rows[i]] += i == j ? 0 : change;
      }
    }
  }

  /** The remainder is a lower triangle, packed row by row. */
  private boolean eliminates(int left, double noise) {
    double[] s = remainder;
    int pivot = 0;
    double largest = s[0];
    for (int i = 1, packed = 2; i < left; packed += ++i + 1) {
      if (s[packed] > largest) {
        largest = s[packed];
        pivot = i;
      }
    }
    int start = pivot * (pivot + 1) / 2;
    boolean dominates = largest > noise;
    for (int i = 0, below = start + 2 * pivot + 1; i + 1 < left; i++) {
      column[i] = i < pivot ? s[start + i] : s[below];
      below += i < pivot ? 0 : i + 2;
      dominates &= Math.abs(column[i]) <= largest + noise;
    }
    if (!dominates) {
      return false;
    }
    double inverse = 1 / largest;
    for (int i = 0, to = 0; i + 1 < left; i++) {
      int old = i < pivot ? i : i + 1;
      int from = old * (old + 1) / 2;
      double multiplier = column[i] * inverse;
      for (int j = 0; j <= i; j++) {
        s[to++] = s[from + (j < pivot ? j : j + 1)] - multiplier * column[j];
      }
      rows[i] = rows[old];
    }
    return true;
  }
}
