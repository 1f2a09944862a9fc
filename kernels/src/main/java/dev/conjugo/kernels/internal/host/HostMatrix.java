package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.SymmetricMatrix;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.threads.Workers;
import java.util.Arrays;

/** A symmetric matrix stored whole, row by row, so that threads share it out by rows. */
final class HostMatrix implements SymmetricMatrix {

  private static final long COST = 10;

  private final int n;
  private final Vector entries;
  private final Workers workers;

  HostMatrix(int n, Vector entries, Workers workers) {
    this.n = n;
    this.entries = entries;
    this.workers = workers;
    reset(1);
  }

  @Override
  public void reset(double scale) {
    double[] a = HostVector.values(entries);
    Arrays.fill(a, 0);
    for (int i = 0; i < n; i++) {
      a[i * n + i] = scale;
    }
  }

  @Override
  public void multiply(Vector v, Vector product) {
    double[] a = HostVector.values(entries);
    double[] in = HostVector.values(v);
    double[] out = HostVector.values(product);
    workers.run(n, COST * n * n, (i, worker) -> out[i] = RangeSums.dot(a, i * n, in, n));
  }

  @Override
  public void update(double scale, Vector u, Vector v) {
    double[] a = HostVector.values(entries);
    double[] left = HostVector.values(u);
    double[] right = HostVector.values(v);
    workers.run(n, COST * n * n, (i, worker) -> updateRow(a, i, scale, left, right));
  }

  private void updateRow(double[] a, int i, double scale, double[] u, double[] v) {
    double ui = u[i];
    double vi = v[i];
    int first = i * n;
    for (int j = 0; j < n; j++) {
      a[first + j] += scale * (ui * v[j] + vi * u[j]);
    }
  }

  @Override
  public Vector entries() {
    return entries;
  }
}
