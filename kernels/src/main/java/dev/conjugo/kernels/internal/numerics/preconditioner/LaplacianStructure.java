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

  /** For each entry of a sparse matrix: itself, and the levels that are built from it. */
  private static final int BYTES_PER_ENTRY = 36;

  /** For each node that an element reads, and for each contribution by the chain rule. */
  private static final int BYTES_PER_READ = 12;

  private static final int BYTES_PER_CONTRIBUTION = 36;

  /** For the modes on the finest level, and to find them. */
  private static final int VECTORS_FOR_MODES = 24;

  /** Where a node of a Laplacian has more contributions, most fall on the same links. */
  private static final int MOST_LINKS = 8;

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

  /** Whether it is smoothed aggregation. */
  public boolean hasModes() {
    return entries instanceof HessianEntries.Sparse sparse && sparse.hasModes();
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

  /** How many of those come by the chain rule, on one thread. */
  public long chainedLinks() {
    return entries instanceof HessianEntries.Sparse sparse
        ? sparse.chained().map(HessianEntries.Chained::count).orElse(0L)
        : 0;
  }

  /** About how many entries the finest level keeps. */
  public double entries() {
    return hasModes()
        ? ((HessianEntries.Sparse) entries).entries()
        : n + (double) Math.min(links(), (long) MOST_LINKS * n);
  }

  /** Whether most nodes are tied to a place, and not only to each other. */
  public boolean hasMass() {
    return entries instanceof HessianEntries.Sparse sparse && sparse.hasMass();
  }

  /** Of working out their values. */
  public Cost cost() {
    return entries.cost();
  }

  public boolean isConstant() {
    return entries.constant();
  }

  /** The memory that the preconditioner takes. */
  public long bytes() {
    long vectors = (long) Double.BYTES * vectorCount * n;
    if (entries instanceof HessianEntries.OnStencil grid) {
      return vectors + grid.steps().storage().bytes() * 4 / 3;
    }
    var sparse = (HessianEntries.Sparse) entries;
    return vectors
        + (hasModes() ? (long) Double.BYTES * VECTORS_FOR_MODES * n : 0)
        + (long) (BYTES_PER_ENTRY * sparse.entries())
        + BYTES_PER_READ
            * sparse.elements().stream()
                .mapToLong(kind -> kind.box().size() * kind.nodes().size())
                .sum()
        + sparse
            .chained()
            .map(rest -> rest.steps().storage().bytes() + BYTES_PER_CONTRIBUTION * rest.count())
            .orElse(0L);
  }

  @Override
  public String toString() {
    return isOnGrid()
        ? "multigrid on the grid"
        : hasModes() ? "smoothed aggregation" : "algebraic multigrid";
  }
}
