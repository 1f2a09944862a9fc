package dev.conjugo.kernels.internal.hessian;

import dev.conjugo.kernels.internal.data.SparseMatrix;

/**
 * A division of the variables into fields, such as the components of a displacement. Shifting one
 * field as a whole costs little, so the entries between two fields cancel along each row.
 *
 * @param run how many variables in a row belong to one field
 */
record Fields(int count, int run) {
  static final Fields ONE = new Fields(1, 1);

  private static final int MOST = 6;

  /** Entries cancel if they add up to less than this share of their sizes. */
  private static final double CANCELLED = 0.25;

  /** The division, in turns or one field after another, under which most of a matrix cancels. */
  static Fields of(SparseMatrix symmetric) {
    int n = symmetric.rows();
    Fields best = ONE;
    double most = 0;
    for (int count = 2; count <= MOST; count++) {
      for (int run : n % count == 0 ? new int[] {1, n / count} : new int[0]) {
        var fields = new Fields(count, run);
        double cancelled = fields.cancelled(symmetric);
        if (cancelled > most) {
          best = fields;
          most = cancelled;
        }
      }
    }
    return best;
  }

  /** Whether two variables belong to one field. */
  boolean join(int a, int b) {
    return count == 1 || of(a) == of(b);
  }

  private int of(int variable) {
    return variable / run % count;
  }

  /** By how much the entries between fields cancel better than they must, in a sample of rows. */
  private double cancelled(SparseMatrix matrix) {
    double margin = 0;
    // No count divides the step, so the sample has rows of every field.
    int step = 1 + 60 * (matrix.rows() / 60_000);
    for (int row = 0; row < matrix.rows(); row += step) {
      double[] sums = new double[count];
      for (int entry = matrix.starts()[row]; entry < matrix.starts()[row + 1]; entry++) {
        int other = of(matrix.indices()[entry]);
        if (other != of(row)) {
          sums[other] += matrix.value(entry);
          margin += CANCELLED * Math.abs(matrix.value(entry));
        }
      }
      for (double sum : sums) {
        margin -= Math.abs(sum);
      }
    }
    return margin;
  }
}
