package dev.conjugo.bench.internal.problem;

import dev.conjugo.problems.internal.Inputs;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;

/** A cube of cells, each cut into Kuhn's six tetrahedra, as a list of weighted edges. */
final class TetrahedralMesh {
  private static final long SEED = 1;

  /** A node is joined to every other corner of the cell that it begins. */
  private static final int EDGES_A_NODE = 7;

  private TetrahedralMesh() {}

  /** The weights are log-uniform from 0.001 to 1. Unless n is a cube, the last layer is short. */
  static Inputs of(int n) {
    int p = (int) Math.ceil(StrictMath.cbrt(n));
    double[] load = new double[n];
    int[] a = new int[Math.multiplyExact(EDGES_A_NODE, n)];
    int[] b = new int[a.length];
    int edges = 0;
    for (int node = 0; node < n; node++) {
      int i = node % p;
      int j = node / p % p;
      int k = node / p / p;
      load[node] =
          StrictMath.sin(6 * (i + 0.5) / p)
              * StrictMath.cos(4 * (j + 0.5) / p)
              * StrictMath.cos(3 * (k + 0.5) / p);
      for (int corner = 1; corner <= EDGES_A_NODE; corner++) {
        int toI = i + (corner & 1);
        int toJ = j + ((corner >> 1) & 1);
        int other = toI + p * (toJ + p * (k + (corner >> 2)));
        if (toI < p && toJ < p && other < n) {
          a[edges] = node + 1;
          b[edges++] = other + 1;
        }
      }
    }
    double[] weights =
        new Random(SEED).doubles(edges).map(u -> StrictMath.pow(10, -3 * u)).toArray();
    return new Inputs(
        Map.of("E", (double) edges),
        Map.of("w", weights, "load", load),
        Map.of("a", Arrays.copyOf(a, edges), "b", Arrays.copyOf(b, edges)));
  }
}
