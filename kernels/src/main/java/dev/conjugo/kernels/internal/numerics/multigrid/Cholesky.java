package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.data.EnvelopeFactor;
import java.util.function.IntUnaryOperator;

/** L D L' of a small matrix, on the host. A pivot that is negative changes its sign. */
final class Cholesky {
  /** A pivot this far below its diagonal entry is rounding error. */
  private static final double NOISE = 1e-14;

  private Cholesky() {}

  /** Overwrites the rows, each of which runs from its first entry up to the diagonal. */
  private static EnvelopeFactor factor(double[][] rows, double[] diagonal) {
    double[] inversePivots = new double[rows.length];

    for (int i = 0; i < rows.length; i++) {
      double[] row = rows[i];
      int first = i - row.length;
      for (int j = first; j < i; j++) {
        int shared = Math.min(j - first, rows[j].length);
        row[j - first] -=
            EnvelopeFactor.dot(row, j - first - shared, rows[j], rows[j].length - shared, shared);
      }
      double pivot = diagonal[i];
      for (int k = 0; k < row.length; k++) {
        double multiplier = row[k] * inversePivots[first + k];
        pivot -= multiplier * row[k];
        row[k] = multiplier;
      }
      double size = Math.abs(diagonal[i]);

      inversePivots[i] = size > 0 ? 1 / Math.max(Math.abs(pivot), NOISE * size) : 0;
    }
    return new EnvelopeFactor(rows, inversePivots);
  }

  static EnvelopeFactor factor(WeightedGraph graph) {
    double[][] rows = new double[graph.size()][];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = new double[width(graph, i)];
      for (int k = graph.from; k < graph.to; k++) {
        if (graph.neighbours[k] < i) {
          rows[i][graph.neighbours[k] - i + rows[i].length] -= graph.weights[k];
        }
      }
    }
    return factor(rows, graph.diagonal());
  }

  static EnvelopeFactor factor(BlockMatrix matrix) {
    int b = matrix.height();
    double[][] rows = new double[matrix.rows() * b][];
    double[] diagonal = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      int row = i / b;
      int first = firstColumn(matrix, row) * b;
      rows[i] = new double[i - first];
      for (int block = matrix.starts()[row]; block < matrix.starts()[row + 1]; block++) {
        for (int c = 0, j = matrix.indices()[block] * b; c < b && j <= i; c++, j++) {
          double value = matrix.values()[(block * b + c) * b + i % b];
          if (j < i) {
            rows[i][j - first] = value;
          } else {
            diagonal[i] = value;
          }
        }
      }
    }
    return factor(rows, diagonal);
  }

  /** Whether its factor has at most this many entries. */
  static boolean fits(WeightedGraph graph, long most) {
    return fits(graph.size(), node -> 1 + width(graph, node), most);
  }

  static boolean fits(BlockMatrix matrix, long most) {
    return fits(matrix.rows(), row -> 1 + row - firstColumn(matrix, row), most / matrix.area());
  }

  private static boolean fits(int rows, IntUnaryOperator length, long most) {
    long entries = 0;
    for (int row = 0; row < rows && entries <= most; row++) {
      entries += length.applyAsInt(row);
    }
    return entries <= most;
  }

  private static int firstColumn(BlockMatrix matrix, int row) {
    int first = row;
    for (int block = matrix.starts()[row]; block < matrix.starts()[row + 1]; block++) {
      first = Math.min(first, matrix.indices()[block]);
    }
    return first;
  }

  /** Visits the node, too. */
  private static int width(WeightedGraph graph, int node) {
    graph.visit(node);
    int first = node;
    for (int k = graph.from; k < graph.to; k++) {
      first = Math.min(first, graph.neighbours[k]);
    }
    return node - first;
  }
}
