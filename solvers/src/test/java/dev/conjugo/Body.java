package dev.conjugo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A box of cells with shaken nodes, cut into triangles or tetrahedra. Its first axis is the long
 * one.
 *
 * @param points a row of coordinates for each node
 * @param cells the corners of each cell, from 1, counted in binary
 * @param simplices their nodes, from 1, all with a positive volume
 */
@SuppressWarnings("ArrayRecordComponent")
record Body(int dimension, double[] points, int[] cells, int[] simplices) {
  private static final int[][] PATHS_2D = {{0, 1, 3}, {0, 3, 2}};
  private static final int[][] PATHS_3D = {
    {0, 1, 3, 7}, {0, 5, 1, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 6, 4, 7}
  };

  /** With so many nodes on each axis, and a height of 1. */
  static Body of(double shake, int... sides) {
    int d = sides.length;
    int count = Arrays.stream(sides).reduce(1, Math::multiplyExact);
    int[] strides = new int[d];
    Arrays.setAll(strides, axis -> Arrays.stream(sides, axis + 1, d).reduce(1, (a, b) -> a * b));
    var random = new SplittableRandom(3);
    double[] points = new double[count * d];
    IntStream.Builder cells = IntStream.builder();
    IntStream.Builder simplices = IntStream.builder();
    for (int node = 0; node < count; node++) {
      boolean startsCell = true;
      for (int axis = 0; axis < d; axis++) {
        int at = node / strides[axis] % sides[axis];
        boolean inner = at > 0 && at + 1 < sides[axis];
        points[node * d + axis] =
            (at + (inner ? shake * random.nextDouble(-1, 1) : 0)) / (sides[d - 1] - 1);
        startsCell &= at + 1 < sides[axis];
      }
      int[] corners = new int[startsCell ? 1 << d : 0];
      for (int corner = 0; corner < corners.length; corner++) {
        corners[corner] = node + 1;
        for (int axis = 0; axis < d; axis++) {
          corners[corner] += (corner >> axis & 1) * strides[axis];
        }
        cells.add(corners[corner]);
      }
      for (int[] path : !startsCell ? new int[0][] : d == 2 ? PATHS_2D : PATHS_3D) {
        Arrays.stream(path).forEach(corner -> simplices.add(corners[corner]));
      }
    }
    return new Body(d, points, cells.build().toArray(), simplices.build().toArray());
  }

  /** The same with its nodes and simplices in a random order. */
  Body shuffled() {
    int[] numbers = permutation(nodes());
    int[] order = permutation(elements());
    double[] moved = new double[points.length];
    for (int k = 0; k < points.length; k++) {
      moved[numbers[k / dimension] * dimension + k % dimension] = points[k];
    }
    int each = dimension + 1;
    int[] others = new int[simplices.length];
    Arrays.setAll(others, k -> numbers[simplices[order[k / each] * each + k % each] - 1] + 1);
    return new Body(
        dimension,
        moved,
        Arrays.stream(cells).map(node -> numbers[node - 1] + 1).toArray(),
        others);
  }

  private static int[] permutation(int count) {
    var numbers = new ArrayList<>(IntStream.range(0, count).boxed().toList());
    Collections.shuffle(numbers, new Random(count));
    return numbers.stream().mapToInt(Integer::intValue).toArray();
  }

  int nodes() {
    return points.length / dimension;
  }

  int elements() {
    return simplices.length / (dimension + 1);
  }

  boolean isClamped(int node) {
    return points[node * dimension] == 0;
  }

  /** The gradient of each shape function of each simplex, times the root of its volume. */
  double[] gradients() {
    int d = dimension;
    double[] all = new double[simplices.length * d];
    for (int e = 0; e < elements(); e++) {
      double[][] edges = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
      for (int k = 0; k < d * d; k++) {
        edges[k / d][k % d] = coordinate(e, k / d + 1, k % d) - coordinate(e, 0, k % d);
      }
      double det =
          IntStream.range(0, 3).mapToDouble(c -> edges[0][c] * cofactor(edges, 0, c)).sum();
      for (int k = 0; k < d * d; k++) {
        double entry = cofactor(edges, k / d, k % d) / det * Math.sqrt(det / (d == 2 ? 2 : 6));
        all[(e * (d + 1) + 1) * d + k] = entry;
        all[e * (d + 1) * d + k % d] -= entry;
      }
    }
    return all;
  }

  double coordinate(int element, int corner, int axis) {
    return points[(simplices[element * (dimension + 1) + corner] - 1) * dimension + axis];
  }

  private static double cofactor(double[][] m, int r, int c) {
    return m[(r + 1) % 3][(c + 1) % 3] * m[(r + 2) % 3][(c + 2) % 3]
        - m[(r + 1) % 3][(c + 2) % 3] * m[(r + 2) % 3][(c + 1) % 3];
  }
}
