package dev.conjugo.kernels.internal.numerics.preconditioner;

import java.util.stream.IntStream;

/**
 * The small algebra of inverting B + V C V'. With W the inverse of B times V, that inverse is the
 * inverse of B plus W T W', by Woodbury's identity. Negative eigenvalues are flipped on the way, so
 * the result is positive definite whatever C is.
 */
final class LowRank {
  /** Columns this close to dependent count as one. */
  private static final double DEPENDENT = 1e-13;

  /** Beyond these factors, the correction and the inverse of B would cancel to rounding. */
  private static final double SOFTEST = 1e-10;

  private static final double STIFFEST = 1e13;
  private static final int SWEEPS = 12;

  private LowRank() {}

  /** T, and whether it took no flip. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Correction(double[][] weights, boolean definite) {}

  /** From the Gram matrix V'W and C. */
  static Correction correction(double[][] gram, double[][] c) {
    int k = gram.length;
    double[] length = new double[k];
    double[][] unit = new double[k][k];
    for (int i = 0; i < k; i++) {
      length[i] = gram[i][i] > 0 ? Math.sqrt(gram[i][i]) : 1;
      for (int j = 0; j <= i; j++) {
        unit[i][j] = gram[i][j] / length[i] / length[j];
        unit[j][i] = unit[i][j];
      }
    }
    // gram = root root', and inverse' root = I on the columns that are independent.
    double[][] axes = diagonalise(unit);
    double[][] root = new double[k][k];
    double[][] inverse = new double[k][k];
    for (int j = 0; j < k; j++) {
      for (int i = 0; i < k && unit[j][j] > DEPENDENT; i++) {
        root[i][j] = axes[i][j] * length[i] * Math.sqrt(unit[j][j]);
        inverse[i][j] = axes[i][j] / length[i] / Math.sqrt(unit[j][j]);
      }
    }
    double[][] relative = times(transposed(root), times(c, root));
    double[][] modes = times(inverse, diagonalise(relative));
    double[][] change = new double[k][k];
    for (int j = 0; j < k; j++) {
      change[j][j] = 1 / Math.min(STIFFEST, Math.max(SOFTEST, Math.abs(1 + relative[j][j]))) - 1;
    }
    return new Correction(
        times(modes, times(change, transposed(modes))),
        IntStream.range(0, k).allMatch(j -> relative[j][j] > -1));
  }

  /** Makes a symmetric matrix diagonal by Jacobi's rotations; gives the eigenvectors as columns. */
  private static double[][] diagonalise(double[][] a) {
    int k = a.length;
    double[][] vectors = new double[k][k];
    for (int i = 0; i < k; i++) {
      vectors[i][i] = 1;
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      for (int p = 0; p < k; p++) {
        for (int q = p + 1; q < k; q++) {
          if (a[p][q] != 0) {
            rotate(a, vectors, p, q);
          }
        }
      }
    }
    return vectors;
  }

  private static void rotate(double[][] a, double[][] vectors, int p, int q) {
    double cotangent = (a[q][q] - a[p][p]) / (2 * a[p][q]);
    double tangent =
        Math.copySign(1, cotangent) / (Math.abs(cotangent) + StrictMath.hypot(cotangent, 1));
    double cosine = 1 / StrictMath.hypot(tangent, 1);
    double sine = tangent * cosine;
    double app = a[p][p] - tangent * a[p][q];
    double aqq = a[q][q] + tangent * a[p][q];
    for (int i = 0; i < a.length; i++) {
      for (double[] row : new double[][] {a[i], vectors[i]}) {
        double first = row[p];
        row[p] = cosine * first - sine * row[q];
        row[q] = sine * first + cosine * row[q];
      }
    }
    for (int i = 0; i < a.length; i++) {
      a[p][i] = a[i][p];
      a[q][i] = a[i][q];
    }
    a[p][p] = app;
    a[q][q] = aqq;
    a[p][q] = 0;
    a[q][p] = 0;
  }

  private static double[][] times(double[][] a, double[][] b) {
    double[][] product = new double[a.length][a.length];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < a.length; j++) {
        for (int m = 0; m < a.length; m++) {
          product[i][j] += a[i][m] * b[m][j];
        }
      }
    }
    return product;
  }

  private static double[][] transposed(double[][] a) {
    double[][] transposed = new double[a.length][a.length];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < a.length; j++) {
        transposed[i][j] = a[j][i];
      }
    }
    return transposed;
  }
}
