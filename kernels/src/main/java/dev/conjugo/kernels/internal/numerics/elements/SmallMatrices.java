package dev.conjugo.kernels.internal.numerics.elements;

import dev.conjugo.kernels.internal.data.EnvelopeFactor;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Dense algebra on matrices of a few rows. */
final class SmallMatrices {
  private static final int MOST_SWEEPS = 30;

  private SmallMatrices() {}

  /** An eigenvalue, and its vector. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Eigenpair(double value, double[] vector) {}

  /** Of a symmetric matrix, which Jacobi's rotations overwrite. The smallest in size come first. */
  static List<Eigenpair> eigenpairs(double[][] a) {
    int n = a.length;
    double[][] vectors = new double[n][n];
    double noise = 0;
    for (int i = 0; i < n; i++) {
      vectors[i][i] = 1;
      noise = Math.max(noise, 1e-16 * Math.abs(a[i][i]));
    }
    boolean rotated = true;
    for (int sweep = 0; rotated && sweep < MOST_SWEEPS; sweep++) {
      rotated = false;
      for (int p = 0; p < n; p++) {
        for (int q = p + 1; q < n; q++) {
          if (Math.abs(a[p][q]) > noise) {
            annihilate(a, vectors, p, q);
            rotated = true;
          }
        }
      }
    }
    return IntStream.range(0, n)
        .mapToObj(i -> new Eigenpair(a[i][i], vectors[i]))
        .sorted(Comparator.comparingDouble(pair -> Math.abs(pair.value)))
        .toList();
  }

  private static void annihilate(double[][] a, double[][] vectors, int p, int q) {
    double theta = (a[q][q] - a[p][p]) / (2 * a[p][q]);
    double tangent = Math.copySign(1, theta) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
    double cosine = 1 / Math.sqrt(tangent * tangent + 1);
    double sine = tangent * cosine;
    double shift = tangent * a[p][q];
    double first = a[p][p] - shift;
    double second = a[q][q] + shift;
    rotate(vectors[p], vectors[q], cosine, sine);
    rotate(a[p], a[q], cosine, sine);
    a[p][p] = first;
    a[q][q] = second;
    a[p][q] = 0;
    a[q][p] = 0;
    for (int k = 0; k < a.length; k++) {
      a[k][p] = a[p][k];
      a[k][q] = a[q][k];
    }
  }

  private static void rotate(double[] u, double[] v, double cosine, double sine) {
    for (int k = 0; k < u.length; k++) {
      double old = u[k];
      u[k] = cosine * old - sine * v[k];
      v[k] = sine * old + cosine * v[k];
    }
  }

  /**
   * Clears the first columns of all rows but their own, by Gauss and Jordan, and scales those rows
   * to a pivot of 1. It passes over a pivot that is no larger than the noise, and tells whether
   * there was none.
   */
  static boolean eliminate(double[][] rows, int columns, double noise) {
    boolean regular = true;
    for (int p = 0; p < columns; p++) {
      double[] own = rows[p];
      if (!(Math.abs(own[p]) > noise)) {
        regular = false;
        continue;
      }
      double inverse = 1 / own[p];
      for (int k = p; k < own.length; k++) {
        own[k] *= inverse;
      }
      for (int i = 0; i < rows.length; i++) {
        double multiplier = i == p ? 0 : rows[i][p];
        for (int k = p; multiplier != 0 && k < own.length; k++) {
          rows[i][k] -= multiplier * own[k];
        }
      }
    }
    return regular;
  }

  static double dot(double[] u, double[] v) {
    return EnvelopeFactor.dot(u, 0, v, 0, u.length);
  }

  /** V A V', for a matrix V with these rows. */
  static double[][] projected(double[][] a, List<double[]> basis) {
    double[][] result = new double[basis.size()][basis.size()];
    for (int i = 0; i < result.length; i++) {
      double[] v = basis.get(i);
      double[] image = Arrays.stream(a).mapToDouble(row -> dot(row, v)).toArray();
      for (int j = 0; j <= i; j++) {
        result[i][j] = dot(image, basis.get(j));
        result[j][i] = result[i][j];
      }
    }
    return result;
  }

  static double[] combination(double[] weights, List<double[]> vectors) {
    double[] sum = new double[vectors.get(0).length];
    for (int k = 0; k < weights.length; k++) {
      double[] vector = vectors.get(k);
      for (int i = 0; i < sum.length; i++) {
        sum[i] += weights[k] * vector[i];
      }
    }
    return sum;
  }
}
