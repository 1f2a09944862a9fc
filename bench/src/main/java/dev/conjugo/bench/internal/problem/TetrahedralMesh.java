package dev.conjugo.bench.internal.problem;

import dev.conjugo.problems.internal.Inputs;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** Boxes of cells, each cut into Kuhn's six tetrahedra. */
final class TetrahedralMesh {
  private static final long SEED = 1;

  /** A node is joined to every other corner of the cell that it begins. */
  private static final int EDGES_A_NODE = 7;

  private TetrahedralMesh() {}

  /**
   * A cube, as a list of edges. The weights are log-uniform from 0.001 to 1. Unless n is a cube,
   * the last layer is short.
   */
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

  /**
   * A block twice as long as it is high, with shaken nodes and one end clamped. It has about n/3
   * nodes.
   */
  static Inputs cantilever(int n) {
    int p = Math.max(2, (int) Math.round(StrictMath.cbrt(n / 6.0)));
    int[] sides = {2 * p, p, p};
    int[] strides = {p * p, p, 1};
    var random = new Random(SEED);
    double[] loose = new double[2 * p * p * p];
    double[] points = new double[3 * loose.length];
    IntStream.Builder corners = IntStream.builder();
    for (int node = 0; node < loose.length; node++) {
      boolean beginsCell = true;
      for (int axis = 0; axis < 3; axis++) {
        int at = node / strides[axis] % sides[axis];
        double shake = at > 0 && at + 1 < sides[axis] ? 0.3 * (random.nextDouble() - 0.5) : 0;
        points[3 * node + axis] = (at + shake) / (p - 1);
        beginsCell &= at + 1 < sides[axis];
      }
      loose[node] = node < strides[0] ? 0 : 1;
      for (int path = 0; beginsCell && path < 6; path++) {
        int second = node + 1 + strides[path / 2];
        corners
            .add(node + 1)
            .add(second)
            .add(second + strides[(path / 2 + 1 + path % 2) % 3])
            .add(node + 2 + p * p + p);
      }
    }
    return new Inputs(
        Map.of(), Map.of("X", points, "loose", loose), Map.of("T", corners.build().toArray()));
  }
}
