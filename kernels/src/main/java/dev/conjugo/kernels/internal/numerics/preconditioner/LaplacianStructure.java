package dev.conjugo.kernels.internal.numerics.preconditioner;

import dev.conjugo.kernels.internal.compiler.hessian.HessianEntries;
import dev.conjugo.kernels.internal.compiler.hessian.Hessians;
import dev.conjugo.kernels.internal.engine.Cost;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Optional;

/** A Hessian that suits multigrid, known before anything is allocated. */
public final class LaplacianStructure {
  /**
   * Those of Jacobi, of the correction and of the anchor, and the coarser levels' at their largest.
   */
  private static final int VECTORS = 12;

  /** While a sparse matrix is assembled, and for the levels that are then built from it. */
  private static final int BYTES_PER_CONTRIBUTION = 60;

  private final int n;
  private final HessianEntries entries;

  /** Constraints take two more: the diagonal, and what is added to it. */
  private final int vectorCount;

  private LaplacianStructure(BoundObjective objective, HessianEntries entries) {
    n = objective.size();
    vectorCount = VECTORS + (objective.constraints().isNone() ? 0 : 2);
    this.entries = entries;
  }

  /** Empty for a callback, and for a formula whose Hessian is neither a stencil nor sparse. */
  public static Optional<LaplacianStructure> of(BoundObjective objective) {
    return objective
        .hessian(Hessians::entries)
        .map(found -> new LaplacianStructure(objective, found));
  }

  /** The preconditioner, in a workspace of the same objective. */
  public MultigridPreconditioner open(Workspace workspace, Safeguards safeguards) {
    var formula = (FormulaWorkspace) workspace;
    return formula.shared(
        MultigridPreconditioner.class,
        () -> new MultigridPreconditioner(formula, entries, safeguards));
  }

  public boolean isOnGrid() {
    return entries instanceof HessianEntries.OnStencil;
  }

  /** About how many links its matrix is assembled from. */
  public long links() {
    return entries instanceof HessianEntries.OnStencil grid
        ? (long) n * grid.weights().size()
        : ((HessianEntries.Sparse) entries).count();
  }

  /** Of working out their values. */
  public Cost cost() {
    return entries.steps().cost().get();
  }

  public boolean isConstant() {
    return entries.constant();
  }

  /** The memory that the preconditioner takes. */
  public long bytes() {
    long own = entries.steps().storage().bytes();
    long vectors = (long) Double.BYTES * vectorCount * n;
    return entries instanceof HessianEntries.Sparse sparse
        ? own + vectors + BYTES_PER_CONTRIBUTION * sparse.count()
        : own * 4 / 3 + vectors;
  }

  @Override
  public String toString() {
    return isOnGrid() ? "multigrid on the grid" : "algebraic multigrid";
  }
}
