package dev.conjugo.kernels.internal.numerics.preconditioner;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.hessian.HessianEntries;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.multigrid.Laplacian;
import dev.conjugo.kernels.internal.numerics.multigrid.SparseLaplacian;
import dev.conjugo.kernels.internal.numerics.multigrid.StencilLaplacian;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.HashMap;

/**
 * Finds the {@link Laplacian} that is nearest to a formula's Hessian: it has the same row sums and
 * negative entries.
 */
final class LaplacianAssembler {
  private final FormulaWorkspace workspace;
  private final HessianEntries entries;
  private final DerivedPass pass;

  LaplacianAssembler(FormulaWorkspace workspace, HessianEntries entries, double tempering) {
    this.workspace = workspace;
    this.entries = entries;
    pass = new DerivedPass(workspace, entries.steps());
    pass.setFirstRegister(tempering);
  }

  /** Works out the entries. A Laplacian on a grid shares their vectors, and so follows. */
  void evaluate(Vector point) {
    if (!entries.constant()) {
      workspace.findSumsAt(point);
    }
    pass.run(point);
  }

  /** A new one, from the entries last evaluated. */
  Laplacian laplacian() {
    return entries instanceof HessianEntries.OnStencil stencil
        ? onStencil(stencil)
        : sparse((HessianEntries.Sparse) entries);
  }

  private Laplacian onStencil(HessianEntries.OnStencil stencil) {
    return new StencilLaplacian(
        workspace.engine(),
        stencil.stencil(),
        pass.array(stencil.rowSums()),
        stencil.weights().stream().map(pass::array).toList());
  }

  private Laplacian sparse(HessianEntries.Sparse sparse) {
    Engine engine = workspace.engine();
    var fetched = new HashMap<Integer, double[]>();
    var hessian =
        new SparseHessian(
            sparse,
            workspace.size(),
            array -> fetched.computeIfAbsent(array, unused -> engine.fetch(pass.array(array))));
    SparseMatrix others = hessian.offDiagonal;
    Fields fields = Fields.of(others, workspace.plan());
    double[] rowSums = hessian.diagonal;
    int[] starts = others.starts();
    int[] columns = others.indices();
    double[] values = requireNonNull(others.values());
    // The links take the place of the entries, in the same arrays.
    for (int row = 0, entry = 0, kept = 0; row < rowSums.length; row++) {
      StopCheck.inRound(row);
      for (; entry < starts[row + 1]; entry++) {
        double value = values[entry];
        rowSums[row] += value;
        if (value < 0 && Double.isFinite(value) && fields.join(row, columns[entry])) {
          columns[kept] = columns[entry];
          values[kept++] = -value;
        }
      }
      starts[row + 1] = kept;
    }
    return new SparseLaplacian(engine, rowSums, others);
  }
}
