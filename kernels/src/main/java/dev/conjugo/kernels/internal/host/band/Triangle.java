package dev.conjugo.kernels.internal.host.band;

/**
 * Elimination on a run of rows of a symmetric band. {@code a[d][j]} starts as the entry d below the
 * diagonal in column j, and ends as that of L, with the inverse of the pivot on the diagonal. Rows
 * from {@code end} on do not exist. Tridiagonals, the usual case, keep their carry in a register.
 */
final class Triangle {
  private Triangle() {}

  /** Returns whether no pivot lay below minus its floor. */
  static boolean factor(double[][] a, double[] floors, int from, int to, int end) {
    boolean definite = true;
    int width = a.length - 1;
    double[] diagonal = a[0];
    int j = from;
    if (width == 1 && from < to) {
      double[] below = a[1];
      double pivot = diagonal[from];
      for (int last = Math.min(to, end - 1); j < last; j++) {
        double coupling = below[j];
        definite &= pivot >= -floors[j];
        double inverse = 1 / raised(pivot, floors[j]);
        diagonal[j] = inverse;
        below[j] = coupling * inverse;
        pivot = diagonal[j + 1] - coupling * coupling * inverse;
      }
      diagonal[j] = pivot;
    }
    for (; j < to; j++) {
      definite &= diagonal[j] >= -floors[j];
      double inverse = 1 / raised(diagonal[j], floors[j]);
      diagonal[j] = inverse;
      for (int i = Math.min(width, end - 1 - j); i >= 1; i--) {
        double multiplier = a[i][j] * inverse;
        for (int m = 1; m <= i; m++) {
          a[i - m][j + m] -= multiplier * a[m][j];
        }
        a[i][j] = multiplier;
      }
    }
    return definite;
  }

  /** Applies the inverse of those columns of L to z, whose first entry is row {@code origin}. */
  static void forward(double[][] a, double[] z, int origin, int from, int to, int end) {
    int width = a.length - 1;
    if (width == 1 && from < to) {
      double[] below = a[1];
      double carry = z[from - origin];
      for (int j = from, last = Math.min(to, end - 1); j < last; j++) {
        carry = z[j + 1 - origin] - below[j] * carry;
        z[j + 1 - origin] = carry;
      }
      return;
    }
    for (int j = from; j < to; j++) {
      double carry = z[j - origin];
      for (int i = 1, last = Math.min(width, end - 1 - j); i <= last; i++) {
        z[j + i - origin] -= a[i][j] * carry;
      }
    }
  }

  /** Solves those rows of D L' in place, given the solution in the rows after them. */
  static void backward(double[][] a, double[] z, int from, int to, int end) {
    int width = a.length - 1;
    double[] inverses = a[0];
    if (width == 1) {
      double[] below = a[1];
      double carry = to < end ? z[to] : 0;
      for (int j = to - 1; j >= from; j--) {
        carry = z[j] * inverses[j] - below[j] * carry;
        z[j] = carry;
      }
      return;
    }
    for (int j = to - 1; j >= from; j--) {
      double value = z[j] * inverses[j];
      for (int i = Math.min(width, end - 1 - j); i >= 1; i--) {
        value -= a[i][j] * z[j + i];
      }
      z[j] = value;
    }
  }

  /** A branch, since it is well predicted and keeps the comparison out of the recurrence. */
  private static double raised(double pivot, double floor) {
    return pivot >= floor ? pivot : Math.max(-pivot, floor);
  }
}
