package dev.conjugo.kernels.internal.numerics.multigrid;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import dev.conjugo.kernels.internal.data.EnvelopeFactor;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Ranges;
import dev.conjugo.kernels.internal.ir.BlockKernel;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;

/**
 * The inverse of the part D of a matrix A that lies within each node, and the largest eigenvalue of
 * D^-1 A.
 */
final class BlockDiagonal {
  private static final int LANCZOS_STEPS = 8;

  /**
   * Not tuned: those steps come short of the eigenvalue, and Chebyshev steps bear little of that.
   */
  private static final double MARGIN = 1.08;

  /** A pivot this far below its diagonal entry is rounding error. */
  private static final double NOISE = 1e-15;

  final BlockMatrix inverse;
  final double radius;

  private final Engine engine;

  /** Takes the first row of blocks of the node that each row is part of. */
  BlockDiagonal(Engine engine, BlockMatrix matrix, IntUnaryOperator firstOfNode) {
    this.engine = engine;
    int b = matrix.height();
    int[] starts = starts(matrix.rows(), firstOfNode);
    inverse =
        new BlockMatrix(
            b, b, new SparseMatrix(matrix.rows(), starts, new int[starts[matrix.rows()]], null));
    Ranges.forEach(
        engine,
        matrix.rows(),
        20L * inverse.values().length,
        row -> {
          if (firstOfNode.applyAsInt(row) == row) {
            invert(matrix, row, (starts[row + 1] - starts[row]) * b);
          }
        });
    radius = MARGIN * largestEigenvalue(matrix);
  }

  /** Each row has a block for each row of its node. */
  private static int[] starts(int rows, IntUnaryOperator firstOfNode) {
    int[] starts = new int[rows + 1];
    for (int from = 0, to = 1; from < rows; to++) {
      for (int span = to - from;
          from < to && (to == rows || firstOfNode.applyAsInt(to) == to);
          from++) {
        starts[from + 1] = starts[from] + span;
      }
    }
    return starts;
  }

  private void invert(BlockMatrix matrix, int first, int order) {
    int b = matrix.height();
    int span = order / b;
    double[] node = new double[order * order];
    for (int r = 0; r < span; r++) {
      for (int block = matrix.starts()[first + r];
          block < matrix.starts()[first + r + 1];
          block++) {
        int c = matrix.indices()[block] - first;
        for (int k = 0; c >= 0 && c < span && k < b; k++) {
          System.arraycopy(
              matrix.values(), (block * b + k) * b, node, (c * b + k) * order + r * b, b);
        }
      }
    }
    invert(node, order);
    for (int r = 0, block = inverse.starts()[first]; r < span; r++) {
      for (int c = 0; c < span; c++, block++) {
        inverse.indices()[block] = first + c;
        for (int k = 0; k < b; k++) {
          System.arraycopy(
              node, (c * b + k) * order + r * b, inverse.values(), (block * b + k) * b, b);
        }
      }
    }
  }

  /**
   * By Gauss and Jordan. A negative pivot changes its sign, and a variable with no pivot is left
   * out.
   */
  private static void invert(double[] a, int order) {
    double[] noise = new double[order];
    for (int p = 0; p < order; p++) {
      noise[p] = NOISE * Math.abs(a[p * order + p]);
    }
    for (int p = 0, own = 0; p < order; p++, own += order) {
      double pivot = Math.abs(a[own + p]);
      double reciprocal = pivot > noise[p] ? 1 / pivot : 0;
      a[own + p] = 1;
      for (int k = 0; k < order; k++) {
        a[own + k] *= reciprocal;
      }
      for (int other = 0; other < a.length; other += order) {
        if (other != own) {
          double multiplier = a[other + p];
          a[other + p] = 0;
          for (int k = 0; k < order; k++) {
            a[other + k] -= multiplier * a[own + k];
          }
        }
      }
    }
  }

  /** By the method of Lanczos, in the form of conjugate gradients from a fixed random start. */
  private double largestEigenvalue(BlockMatrix matrix) {
    int n = matrix.rows() * matrix.height();
    double[] r = new double[n];
    double[] z = new double[n];
    double[] p = new double[n];
    var random = new SplittableRandom(1);
    Arrays.setAll(z, k -> random.nextDouble() - 0.5);
    // A product has the scale of each row, and leans toward the large eigenvalues.
    multiply(matrix, z, r);
    double[] diagonal = new double[LANCZOS_STEPS];
    double[] squares = new double[LANCZOS_STEPS];
    double last = Double.POSITIVE_INFINITY;
    double pivot = 0;
    int steps = 0;
    for (; steps < LANCZOS_STEPS; steps++) {
      multiply(inverse, r, z);
      double rz = EnvelopeFactor.dot(r, 0, z, 0, n);
      double beta = rz / last;
      if (!(rz > 0) || (steps > 0 && beta < 1e-20)) {
        break;
      }
      combine(p, beta, 1, z);
      multiply(matrix, p, z);
      double next = EnvelopeFactor.dot(p, 0, z, 0, n) / rz;
      if (!(next > 0)) {
        break;
      }
      combine(r, 1, -1 / next, z);
      diagonal[steps] = next + beta * pivot;
      squares[steps] = beta * pivot * pivot;
      pivot = next;
      last = rz;
    }
    return largest(diagonal, squares, steps);
  }

  /**
   * Of a tridiagonal matrix, given the squares of the entries beside its diagonal, by bisection. It
   * is at least 1.
   */
  private static double largest(double[] diagonal, double[] squares, int size) {
    double low = 1;
    double high = 1 + Arrays.stream(diagonal).sum();
    for (int halvings = 0; halvings < 20; halvings++) {
      double middle = (low + high) / 2;
      double pivot = 1;
      for (int k = 0; k < size && pivot > 0; k++) {
        pivot = middle - diagonal[k] - squares[k] / pivot;
      }
      low = pivot > 0 ? low : middle;
      high = pivot > 0 ? middle : high;
    }
    return high;
  }

  private static void combine(double[] target, double own, double weight, double[] other) {
    for (int k = 0; k < target.length; k++) {
      target[k] = own * target[k] + weight * other[k];
    }
  }

  private void multiply(BlockMatrix matrix, double[] x, double[] y) {
    BlockKernel kernel = BlockKernel.of(matrix.height(), matrix.width(), 1);
    Ranges.run(
        engine,
        matrix.rows(),
        2L * matrix.values().length,
        (from, to) -> kernel.multiply(matrix, from, to, x, y));
  }
}
