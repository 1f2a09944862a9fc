package dev.conjugo.selftest.internal;

import static dev.conjugo.kernels.internal.host.band.HostBand.CHUNK;

import dev.conjugo.kernels.internal.engine.BandMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import java.util.Arrays;
import java.util.List;

/** The band solver, within one chunk and across several. */
final class BandChecks {
  private BandChecks() {}

  static List<Check> all() {
    return List.of(
        new Check("a positive definite band is solved", BandChecks::definite),
        new Check("an indefinite band is made definite by its diagonal", BandChecks::indefinite),
        new Check("one negative pivot in a band is reported", BandChecks::verdict));
  }

  private static void definite(Engine engine) {
    for (int width : new int[] {1, 2, 3, BandMatrix.MAX_WIDTH}) {
      for (int n : new int[] {2, 97, 768, (width == 1 ? 10 : 3) * CHUNK + 5}) {
        definite(engine, width, n);
      }
    }
  }

  static void definite(Engine engine, int width, int n) {
    double[][] a = barelyDefinite(width, n);
    double[] solution = Samples.real(n, 1);
    double[] solved = solve(engine, a, 1e-12, times(a, solution));
    // The condition number is up to 1e8.
    Mismatch.near("at width " + width + " and n = " + n + ", z", solved, solution, 1e-7);
  }

  /**
   * In any order of elimination, raising pivots adds to A one diagonal E, which is not negative.
   */
  private static void indefinite(Engine engine) {
    int n = 3 * CHUNK;
    double[][] a = {new double[n], Samples.real(n, 1), Samples.real(n, 2)};
    // Every third pivot is good, negative, or below its floor; the separators get each kind.
    Arrays.setAll(a[0], j -> 8 * (j % 3 - 1));
    double[] u = Samples.real(n, 3);
    double[] v = Samples.real(n, 5);
    double[] y = solve(engine, a, 4, u);
    double[] z = solve(engine, a, 4, v);
    double[] ay = times(a, y);
    double[] az = times(a, z);
    double curvature = 0;
    for (int j = 0; j < n; j++) {
      double ey = u[j] - ay[j];
      double ez = v[j] - az[j];
      double added = (ey * y[j] + ez * z[j]) / (y[j] * y[j] + z[j] * z[j]);
      Mismatch.near("the mismatch of two solves in row " + j, ey * z[j] - ez * y[j], 0, 1e-13);
      Mismatch.require(
          a[0][j] > 0 ? Math.abs(added) < 1e-9 : a[0][j] + added > 4 - 1e-9,
          "row " + j + " had " + added + " added to its diagonal");
      curvature += v[j] * z[j];
    }
    Mismatch.require(curvature > 0, "v'z is " + curvature + " but should be positive");
  }

  private static void verdict(Engine engine) {
    int n = 2 * CHUNK;
    double[] floors = new double[n];
    Arrays.fill(floors, 0.5);
    for (int row : new int[] {0, CHUNK - 1, n - 1}) {
      for (double pivot : new double[] {-0.25, -1, Double.NaN}) {
        double[] diagonal = floors.clone();
        diagonal[row] = pivot;
        BandMatrix band = engine.band(List.of(engine.adopt(diagonal), engine.allocate(n)));
        Mismatch.require(
            band.factor(engine.adopt(floors)) == (pivot >= -0.5),
            "the verdict on a pivot of " + pivot + " in row " + row + " is wrong");
      }
    }
  }

  /** Factors twice, so that anything left over from the first time would show. */
  private static double[] solve(Engine engine, double[][] a, double floor, double[] v) {
    int n = v.length;
    double[] floors = new double[n];
    Arrays.fill(floors, floor);
    List<Vector> diagonals = Arrays.stream(a).map(unused -> engine.allocate(n)).toList();
    BandMatrix band = engine.band(diagonals);
    for (int round = 0; round < 2; round++) {
      for (int d = 0; d < a.length; d++) {
        System.arraycopy(a[d], 0, engine.stage(diagonals.get(d)), 0, n);
        engine.publish(diagonals.get(d));
      }
      band.factor(engine.adopt(floors));
    }
    Vector z = engine.adopt(Samples.real(n, 4));
    band.solve(engine.adopt(v), z);
    return engine.fetch(z);
  }

  /** A weighted Laplacian with a slight shift, in which one end of a chunk feels the other. */
  private static double[][] barelyDefinite(int width, int n) {
    double[][] a = new double[width + 1][n];
    Arrays.fill(a[0], 1e-6);
    for (int d = 1; d <= width; d++) {
      double[] weights = Samples.real(n, d);
      for (int j = 0; j + d < n; j++) {
        a[d][j] = weights[j] - 2;
        a[0][j] -= a[d][j];
        a[0][j + d] -= a[d][j];
      }
    }
    return a;
  }

  private static double[] times(double[][] a, double[] z) {
    double[] product = new double[z.length];
    for (int j = 0; j < z.length; j++) {
      product[j] += a[0][j] * z[j];
      for (int d = 1; d < a.length && j + d < z.length; d++) {
        product[j] += a[d][j] * z[j + d];
        product[j + d] += a[d][j] * z[j];
      }
    }
    return product;
  }
}
