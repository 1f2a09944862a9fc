package dev.conjugo.kernels.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.ir.Scattering;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The matrices that an engine derives from steps, each made once for all its passes. */
public final class SparseMatrices {
  private final Map<SparseMatrix, SparseMatrix> transposes = new HashMap<>();
  private final Map<Scattering, SparseMatrix> scatterings = new HashMap<>();

  /** The matrix whose rows give the entries of the product, so that no two threads share one. */
  public SparseMatrix of(Step.Product product) {
    return product.transposed() ? transposed(product.matrix()) : product.matrix();
  }

  /**
   * Squares share the order of their roots' transpose, which takes far longer to find than they do.
   */
  private SparseMatrix transposed(SparseMatrix matrix) {
    Optional<SparseMatrix> ofRoot = matrix.root().map(this::transposed);
    return transposes.computeIfAbsent(
        matrix, unused -> ofRoot.map(SparseMatrix::squared).orElseGet(matrix::transposed));
  }

  public SparseMatrix of(Scattering scattering) {
    return scatterings.computeIfAbsent(scattering, Scattering::matrix);
  }

  /**
   * After a matrix's values were overwritten: mends what was derived from it, and gives all arrays
   * that changed.
   */
  public List<double[]> renew(SparseMatrix matrix) {
    var changed = new ArrayList<>(List.of(requireNonNull(matrix.values())));
    SparseMatrix transpose = transposes.get(matrix);
    if (transpose != null) {
      double[] values = requireNonNull(transpose.values());
      System.arraycopy(requireNonNull(matrix.transposed().values()), 0, values, 0, values.length);
      changed.add(values);
    }
    Stream.concat(Stream.of(matrix), Stream.ofNullable(transpose))
        .flatMap(root -> root.renewSquares().stream())
        .forEach(squares -> changed.add(requireNonNull(squares.values())));
    return changed;
  }
}
