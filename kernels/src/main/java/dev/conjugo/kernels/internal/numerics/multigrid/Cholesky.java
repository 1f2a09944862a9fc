package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.EnvelopeFactor;

/** L D L' of a small Laplacian, on the host. */
final class Cholesky {
  /** A pivot this far below its diagonal entry is rounding error. */
  private static final double NOISE = 1e-14;

  private Cholesky() {}

  static EnvelopeFactor factor(WeightedGraph graph) {
    double[] diagonal = graph.diagonal();
    double[][] rows = new double[graph.size()][];
    double[] inversePivots = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      double[] row = new double[width(graph, i)];
      int first = i - row.length;
      for (int k = graph.from; k < graph.to; k++) {
        if (graph.neighbours[k] < i) {
          row[graph.neighbours[k] - first] -= graph.weights[k];
        }
      }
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
      rows[i] = row;
      inversePivots[i] = diagonal[i] > 0 ? 1 / Math.max(pivot, NOISE * diagonal[i]) : 0;
    }
    return new EnvelopeFactor(rows, inversePivots);
  }

  /** Whether its factor has at most this many entries. */
  static boolean fits(WeightedGraph graph, long most) {
    long entries = graph.size();
    for (int node = 0; node < graph.size() && entries <= most; node++) {
      entries += width(graph, node);
    }
    return entries <= most;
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
