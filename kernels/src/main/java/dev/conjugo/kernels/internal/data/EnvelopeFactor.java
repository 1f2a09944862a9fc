package dev.conjugo.kernels.internal.data;

/**
 * The factors L D L' of a symmetric matrix, where L has ones on its diagonal.
 *
 * @param rows of L, each from its first entry up to but not including the diagonal
 * @param inversePivots the inverse of D
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed, and known by identity.
public record EnvelopeFactor(double[][] rows, double[] inversePivots) {
  public int size() {
    return rows.length;
  }

  public long entries() {
    long entries = size();
    for (double[] row : rows) {
      entries += row.length;
    }
    return entries;
  }

  /** Sets z to the matrix's inverse times r. */
  public void solve(double[] r, double[] z) {
    for (int i = 0; i < rows.length; i++) {
      z[i] = r[i] - dot(rows[i], 0, z, i - rows[i].length, rows[i].length);
    }
    for (int i = 0; i < rows.length; i++) {
      z[i] *= inversePivots[i];
    }
    for (int i = rows.length - 1; i >= 0; i--) {
      double[] row = rows[i];
      double known = z[i];
      for (int k = 0, first = i - row.length; k < row.length; k++) {
        z[first + k] -= row[k] * known;
      }
    }
  }

  /** Of two stretches of rows, in two sums that do not wait for each other. */
  public static double dot(double[] a, int fromA, double[] b, int fromB, int length) {
    double even = 0;
    double odd = length % 2 == 0 ? 0 : a[fromA + length - 1] * b[fromB + length - 1];
    for (int k = 0; k + 1 < length; k += 2) {
      even += a[fromA + k] * b[fromB + k];
      odd += a[fromA + k + 1] * b[fromB + k + 1];
    }
    return even + odd;
  }
}
