package dev.conjugo.kernels.internal.multigrid;

/** L D L' of a small Laplacian, on the host. A row is kept from its first link to the diagonal. */
final class Cholesky {
  /** A pivot this far below its diagonal entry is rounding error. */
  private static final double NOISE = 1e-14;

  private final double[][] rows;
  private final double[] inversePivots;

  Cholesky(WeightedGraph graph) {
    double[] diagonal = graph.diagonal();
    rows = new double[graph.size()][];
    inversePivots = new double[rows.length];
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
        row[j - first] -= dot(row, j - first - shared, rows[j], rows[j].length - shared, shared);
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
  }

  /** Whether its factor has at most this many entries. */
  static boolean fits(WeightedGraph graph, long most) {
    long entries = graph.size();
    for (int node = 0; node < graph.size() && entries <= most; node++) {
      entries += width(graph, node);
    }
    return entries <= most;
  }

  void solve(double[] r, double[] z) {
    for (int i = 0; i < rows.length; i++) {
      z[i] = r[i] - dot(rows[i], 0, z, i - rows[i].length, rows[i].length);
    }
    for (int i = 0; i < rows.length; i++) {
      z[i] *= inversePivots[i];
    }
    for (int i = rows.length - 1; i >= 0; i--) {
      double[] row = rows[i];
      double known = z[i];
      for (int k = 0, first = i - row.length; k < row.length; k++) {
        z[first + k] -= row[k] * known;
      }
    }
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

  private static double dot(double[] a, int fromA, double[] b, int fromB, int length) {
    double even = 0;
    double odd = length % 2 == 0 ? 0 : a[fromA + length - 1] * b[fromB + length - 1];
    for (int k = 0; k + 1 < length; k += 2) {
      even += a[fromA + k] * b[fromB + k];
      odd += a[fromA + k + 1] * b[fromB + k + 1];
    }
    return even + odd;
  }
}
