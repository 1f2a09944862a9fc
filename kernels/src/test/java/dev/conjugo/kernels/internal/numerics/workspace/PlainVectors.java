package dev.conjugo.kernels.internal.numerics.workspace;

import java.util.stream.IntStream;

/** Vector algebra on plain arrays, for the fused passes to be compared with. */
public final class PlainVectors {
  private PlainVectors() {}

  public static double[] combine(double a, double[] u, double b, double[] v) {
    return IntStream.range(0, u.length).mapToDouble(j -> a * u[j] + b * v[j]).toArray();
  }

  public static double dot(double[] u, double[] v) {
    return IntStream.range(0, u.length).mapToDouble(j -> u[j] * v[j]).sum();
  }
}
