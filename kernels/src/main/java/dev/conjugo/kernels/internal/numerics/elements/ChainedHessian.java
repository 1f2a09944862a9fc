package dev.conjugo.kernels.internal.numerics.elements;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.hessian.HessianEntries;
import dev.conjugo.kernels.internal.compiler.hessian.Read;
import dev.conjugo.kernels.internal.data.Assembly;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A Hessian's entries, assembled on the host. */
final class ChainedHessian {
  /** A term with more products than this is dense, and is left out as global sums are. */
  private static final int DENSEST = 10_000;

  final double[] diagonal;
  final SparseMatrix offDiagonal;

  private final IntFunction<double[]> arrays;
  private final Map<Integer, SparseMatrix> jacobians = new HashMap<>();

  /** Takes the values of the arrays that the entries' steps have filled. */
  ChainedHessian(HessianEntries.Chained entries, int n, IntFunction<double[]> arrays) {

    this.arrays = arrays;
    int[] counting = IntStream.rangeClosed(0, n).toArray();
    jacobians.put(Read.X, new SparseMatrix(n, counting, counting, null));
    for (HessianEntries.Jacobian jacobian : entries.jacobians()) {
      int rows = entries.steps().storage().length(jacobian.array());
      jacobians.put(jacobian.array(), Assembly.of(rows, n, sum -> add(sum, jacobian)));
    }
    diagonal = new double[n];
    offDiagonal =
        Assembly.of(
            n,
            n,
            sum -> {
              Arrays.fill(diagonal, 0);
              entries.partials().forEach(partial -> add(sum, partial));
            });
    jacobians.clear();
  }

  private void add(Assembly sum, HessianEntries.Jacobian jacobian) {
    if (jacobian instanceof HessianEntries.Chain chain) {
      for (HessianEntries.Partial partial : chain.partials()) {
        SparseMatrix input = jacobian(partial.input().array());
        forEachPoint(
            partial.box(),
            new Read(chain.array(), partial.target()),
            partial.input(),
            partial.values(),
            (target, row, value) -> addRow(sum, target, input, row, value));
      }
    } else if (jacobian instanceof HessianEntries.Product product) {
      SparseMatrix matrix = product.transposed() ? product.matrix().transposed() : product.matrix();
      SparseMatrix source = jacobian(product.source());
      for (int row = 0; row < matrix.rows(); row++) {
        StopCheck.inRound(row);
        for (int entry = matrix.starts()[row]; entry < matrix.starts()[row + 1]; entry++) {
          addRow(sum, row, source, matrix.indices()[entry], matrix.value(entry));
        }
      }
    }
  }

  private static void addRow(Assembly sum, int target, SparseMatrix from, int row, double factor) {
    for (int entry = from.starts()[row]; entry < from.starts()[row + 1]; entry++) {
      sum.add(target, from.indices()[entry], factor * from.value(entry));
    }
  }

  private void add(Assembly sum, HessianEntries.SecondPartial partial) {
    SparseMatrix a = jacobian(partial.a().array());
    SparseMatrix b = jacobian(partial.b().array());
    boolean same = partial.a().equals(partial.b());
    if (partial.a().array() == Read.X && partial.b().array() == Read.X) {
      forEachPoint(
          partial.box(),
          partial.a(),
          partial.b(),
          partial.values(),
          (i, j, value) -> add(sum, i, j, value, same));
      return;
    }
    forEachPoint(
        partial.box(),
        partial.a(),
        partial.b(),
        partial.values(),
        (rowA, rowB, value) -> {
          int endA = a.starts()[rowA + 1];
          int endB = b.starts()[rowB + 1];
          int lengthA = endA - a.starts()[rowA];
          int lengthB = endB - b.starts()[rowB];
          if ((lengthA - 1L) * (lengthB - 1L) > DENSEST) {
            return;
          }
          for (int p = a.starts()[rowA]; p < endA; p++) {
            int i = a.indices()[p];
            for (int q = same ? p : b.starts()[rowB]; q < endB; q++) {
              add(sum, i, b.indices()[q], a.value(p) * value * b.value(q), same);
            }
          }
        });
  }

  /**
   * Adds an entry and its mirror image. On the diagonal of one input with itself, the two are one.
   */
  private void add(Assembly sum, int i, int j, double entry, boolean same) {
    if (i == j) {
      diagonal[i] += same ? entry : 2 * entry;
    } else {
      sum.add(i, j, entry);
      sum.add(j, i, entry);
    }
  }

  private interface PointAction {
    void at(int a, int b, double value);
  }

  private void forEachPoint(
      Box box, Read a, Read b, HessianEntries.Values values, PointAction action) {
    double[] factors = values.array().isPresent() ? arrays.apply(values.array().getAsInt()) : null;
    int[] tableA = a.table();
    int[] tableB = b.table();
    int strideA = a.address().stride(0);
    int strideB = b.address().stride(0);
    int[] start = box.first();
    int number = 0;
    do {
      int atA = (int) a.address().at(start);
      int atB = (int) b.address().at(start);
      for (int end = number + box.count(0);
          number < end;
          number++, atA += strideA, atB += strideB) {
        StopCheck.inRound(number);
        action.at(
            tableA == null ? atA : tableA[atA],
            tableB == null ? atB : tableB[atB],
            factors == null ? values.scale() : values.scale() * factors[number]);
      }
    } while (box.next(start, Box.ALL_AXES - 1));
  }

  private SparseMatrix jacobian(int array) {
    return requireNonNull(jacobians.get(array));
  }
}
