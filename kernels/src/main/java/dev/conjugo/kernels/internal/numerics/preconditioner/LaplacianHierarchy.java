package dev.conjugo.kernels.internal.numerics.preconditioner;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.hessian.HessianEntries;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.elements.Assembler;
import dev.conjugo.kernels.internal.numerics.multigrid.Laplacian;
import dev.conjugo.kernels.internal.numerics.multigrid.LaplacianLevel;
import dev.conjugo.kernels.internal.numerics.multigrid.Multigrid;
import dev.conjugo.kernels.internal.numerics.multigrid.SparseLaplacian;
import dev.conjugo.kernels.internal.numerics.multigrid.StencilLaplacian;
import dev.conjugo.kernels.internal.numerics.workspace.DerivedPass;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * On the {@link Laplacian} that is nearest to a Hessian: it has the same row sums and negative
 * entries.
 */
final class LaplacianHierarchy implements Hierarchy {
  private final FormulaWorkspace workspace;

  /** Gives the Laplacian at a point. On a grid it is the same one each time, with new values. */
  private final Function<Vector, Laplacian> nearest;

  private final boolean onGrid;
  private @Nullable LaplacianLevel finest;
  private @Nullable Multigrid multigrid;

  LaplacianHierarchy(
      FormulaWorkspace workspace, HessianEntries.OnStencil entries, double tempering) {
    this.workspace = workspace;
    var pass = new DerivedPass(workspace, entries.steps());
    pass.setFirstRegister(tempering);
    var stencil =
        new StencilLaplacian(
            workspace.engine(),
            entries.stencil(),
            pass.array(entries.rowSums()),
            entries.weights().stream().map(pass::array).toList());
    onGrid = true;
    nearest =
        point -> {
          if (!entries.constant()) {
            workspace.findSumsAt(point);
          }
          pass.run(point);
          return stencil;
        };
  }

  LaplacianHierarchy(FormulaWorkspace workspace, Assembler assembler) {
    this.workspace = workspace;
    onGrid = false;
    nearest =
        point -> SparseLaplacian.nearest(workspace.engine(), assembler.assemble(point, false));
  }

  @Override
  public Laplacian.Condition assemble(Vector point, double least, double empty) {
    Laplacian matrix = nearest.apply(point);
    if (finest == null || !onGrid) {
      Optional.ofNullable(multigrid).ifPresent(Multigrid::free);
      finest = new LaplacianLevel(matrix);
      multigrid = new Multigrid(finest);
    }
    return matrix.makeDefinite(least, empty);
  }

  @Override
  public void diagonal(Vector target) {
    requireNonNull(finest).matrix().diagonal(target);
  }

  @Override
  public void build(Optional<Vector> added) {
    added.ifPresent(requireNonNull(finest).matrix()::addToDiagonal);
    requireNonNull(multigrid).update();
  }

  @Override
  public void cycle(Vector r, Vector z) {
    requireNonNull(multigrid).cycle(r, z);
  }

  @Override
  public void solve(Vector r, Vector z) {
    requireNonNull(multigrid).solve(r, z, workspace::copy);
  }

  @Override
  public boolean wouldBeRoughGrid() {
    return requireNonNull(finest).wouldBeRoughGrid();
  }

  @Override
  public boolean isMatched() {
    return !onGrid || requireNonNull(finest).isRoughGrid();
  }
}
