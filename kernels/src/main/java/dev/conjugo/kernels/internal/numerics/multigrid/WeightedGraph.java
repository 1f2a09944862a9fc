package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import java.util.Objects;

/** A {@link Laplacian} on the host, read one node at a time. */
abstract class WeightedGraph {
  final double[] mass;

  /** The links of the node last visited are the entries of these from {@link #from} on. */
  final int[] neighbours;

  final double[] weights;
  int from;
  int to;

  private WeightedGraph(double[] mass, int[] neighbours, double[] weights) {
    this.mass = mass;
    this.neighbours = neighbours;
    this.weights = weights;
  }

  final int size() {
    return mass.length;
  }

  abstract void visit(int node);

  /** No fewer than its links, counted from both ends. */
  abstract long links();

  final double[] diagonal() {
    double[] diagonal = new double[size()];
    for (int node = 0; node < diagonal.length; node++) {
      visit(node);
      double sum = mass[node];
      for (int k = from; k < to; k++) {
        sum += weights[k];
      }
      diagonal[node] = sum;
    }
    return diagonal;
  }

  /** In compressed rows. */
  static final class Rows extends WeightedGraph {
    final SparseMatrix matrix;
    private final int[] starts;

    Rows(double[] mass, SparseMatrix matrix) {
      super(mass, matrix.indices(), Objects.requireNonNull(matrix.values()));
      this.matrix = matrix;
      starts = matrix.starts();
    }

    @Override
    void visit(int node) {
      from = starts[node];
      to = starts[node + 1];
    }

    @Override
    long links() {
      return matrix.entries();
    }
  }

  /** As a stencil keeps it. */
  static final class Diagonals extends WeightedGraph {
    private final int[] offsets;
    private final double[][] diagonals;

    Diagonals(double[] mass, int[] offsets, double[][] diagonals) {
      super(mass, new int[2 * offsets.length], new double[2 * offsets.length]);
      this.offsets = offsets;
      this.diagonals = diagonals;
    }

    @Override
    void visit(int node) {
      to = 0;
      for (int k = 0; k < offsets.length; k++) {
        add(node + offsets[k], diagonals[k][node]);
        if (node >= offsets[k]) {
          add(node - offsets[k], diagonals[k][node - offsets[k]]);
        }
      }
    }

    private void add(int neighbour, double weight) {
      if (weight > 0) {
        neighbours[to] = neighbour;
        weights[to++] = weight;
      }
    }

    @Override
    long links() {
      return 2L * offsets.length * size();
    }
  }
}
