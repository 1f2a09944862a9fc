package dev.conjugo.kernels.internal.hessian;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.multigrid.Laplacian;
import dev.conjugo.kernels.internal.multigrid.Multigrid;
import dev.conjugo.kernels.internal.multigrid.SparseLaplacian;
import dev.conjugo.kernels.internal.multigrid.StencilLaplacian;
import dev.conjugo.kernels.internal.plan.Entries;
import dev.conjugo.kernels.internal.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.workspace.Preconditioner;
import java.util.HashMap;
import org.jspecify.annotations.Nullable;

/**
 * A cycle of multigrid on the {@link Laplacian} that is nearest to a formula's Hessian: it has the
 * same row sums and negative entries. It lasts until the next update, and takes its vectors on
 * first use.
 */
public final class MultigridPreconditioner implements Preconditioner {
  /**
   * The condition numbers above which multigrid repays its cost.
   *
   * @param scaled whether the method that it competes with scales by the diagonal
   */
  public record Threshold(double usually, double onRoughGrid, boolean scaled) {}

  private final FormulaWorkspace workspace;
  private final Entries entries;
  private final Safeguards safeguards;

  private @Nullable DerivedPass pass;
  private @Nullable Multigrid multigrid;
  private @Nullable Vector anchor;
  private double floor;
  private boolean built;

  MultigridPreconditioner(FormulaWorkspace workspace, Entries entries, Safeguards safeguards) {
    this.workspace = workspace;
    this.entries = entries;
    this.safeguards = safeguards;
  }

  @Override
  public void update() {
    if (!(built && entries.constant())) {
      build(anchorHere());
    }
  }

  /** An update, unless plain methods would do better. Tells whether it made one. */
  public boolean updateIfWorth(Threshold threshold) {
    if (built && entries.constant()) {
      return true;
    }
    Laplacian.Condition estimate = assemble(anchorHere());
    double condition = threshold.scaled ? estimate.scaled() : estimate.plain();
    Multigrid levels = requireNonNull(multigrid);

    if (condition > threshold.onRoughGrid
        || (condition > threshold.usually && !levels.wouldBeRoughGrid())) {
      levels.update();
      built = true;
    }
    return built;
  }

  /** Gives the floor there. */
  private double anchorHere() {
    Engine engine = workspace.engine();
    if (!entries.constant()) {
      workspace.point(0, anchor());
    }
    double reach = safeguards.reach() * (1 + engine.normInf(workspace.x()));
    return engine.normInf(workspace.g()) / reach;
  }

  @Override
  public void apply(Vector v, Vector z) {
    requireNonNull(multigrid).cycle(v, z);
  }

  /** Whether each update matches a large grid node by node. */
  public boolean isCostly() {
    return built && !entries.constant() && requireNonNull(multigrid).isRoughGrid();
  }

  public boolean isBuilt() {
    return built;
  }

  /** Whether M is the same at every x, and so has no anchor. */
  public boolean isConstant() {
    return entries.constant();
  }

  /** The point of the last update. M depends on this and the floor alone. */
  public Vector anchor() {
    if (anchor == null) {
      anchor = workspace.engine().allocate(workspace.size());
    }
    return anchor;
  }

  /** The least diagonal entry under which no single variable would step out of reach. */
  public double floor() {
    return floor;
  }

  /** Builds M at the anchor, with this floor. */
  public void build(double newFloor) {
    assemble(newFloor);
    requireNonNull(multigrid).update();
    built = true;
  }

  /** Fills the finest level, and no other. */
  private Laplacian.Condition assemble(double newFloor) {
    built = false;
    floor = newFloor;
    if (pass == null) {
      pass = DerivedPass.of(workspace, entries.steps());
      pass.setFirstRegister(safeguards.tempering());
    }
    Vector point = entries.constant() ? workspace.x() : anchor();
    if (!entries.constant()) {
      workspace.findSumsAt(point);
    }
    pass.run(point);
    if (entries instanceof Entries.Sparse sparse) {
      if (multigrid != null) {
        multigrid.free();
        multigrid = null;
      }
      multigrid = new Multigrid(laplacian(sparse, pass));
    } else if (multigrid == null) {
      multigrid = new Multigrid(laplacian((Entries.OnStencil) entries, pass));
    }
    // A quadratic's model holds at any distance.
    return multigrid.matrix().makeDefinite(entries.constant() ? 0 : floor, floor);
  }

  private Laplacian laplacian(Entries.OnStencil stencil, DerivedPass filled) {
    return new StencilLaplacian(
        workspace.engine(),
        stencil.stencil(),
        filled.array(stencil.rowSums()),
        stencil.weights().stream().map(filled::array).toList());
  }

  private Laplacian laplacian(Entries.Sparse sparse, DerivedPass filled) {
    Engine engine = workspace.engine();
    var fetched = new HashMap<Integer, double[]>();
    var hessian =
        new SparseHessian(
            sparse,
            workspace.size(),
            array -> fetched.computeIfAbsent(array, unused -> engine.fetch(filled.array(array))));
    SparseMatrix others = hessian.offDiagonal;
    Fields fields = Fields.of(others);
    double[] rowSums = hessian.diagonal;
    int[] starts = others.starts();
    int[] columns = others.indices();
    double[] values = requireNonNull(others.values());
    // The links take the place of the entries, in the same arrays.
    for (int row = 0, entry = 0, kept = 0; row < rowSums.length; row++) {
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
