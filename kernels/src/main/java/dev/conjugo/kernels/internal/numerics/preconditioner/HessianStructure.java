package dev.conjugo.kernels.internal.numerics.preconditioner;

import dev.conjugo.kernels.internal.compiler.Locality;
import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.hessian.BandPlusLowRank;
import dev.conjugo.kernels.internal.compiler.hessian.Hessians;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Optional;

/** The shape of a formula's Hessian, B + V C V', known before anything is allocated. */
public final class HessianStructure {
  private final Plan plan;
  private final BandPlusLowRank curvature;

  private HessianStructure(Plan plan, BandPlusLowRank curvature) {
    this.plan = plan;
    this.curvature = curvature;
  }

  /** Empty for a callback, and for a formula whose Hessian has no such shape. */
  public static Optional<HessianStructure> of(BoundObjective objective) {
    return objective
        .hessian(Hessians::curvature)
        .map(found -> new HessianStructure(objective.formulaPlan().orElseThrow(), found));
  }

  /** The preconditioner, in a workspace of the same objective. */
  public HessianPreconditioner open(Workspace workspace, Safeguards safeguards) {
    var formula = (FormulaWorkspace) workspace;
    return formula.shared(
        HessianPreconditioner.class,
        () -> new HessianPreconditioner(formula, curvature, safeguards));
  }

  /** Whether it is the whole Hessian wherever that is positive definite. */
  public boolean isExact() {
    return curvature.exact();
  }

  /** Whether the formula is quadratic. */
  public boolean isConstant() {
    return curvature.constant();
  }

  /** Whether its blocks are independent problems, so that a Newton iteration is one sweep. */
  public boolean isSeparable() {
    return plan.locality() == Locality.SEPARABLE;
  }

  /** The half-width of B, or 0 if B is block diagonal. */
  public int bandwidth() {
    return curvature.width();
  }

  /** The columns of V. */
  public int rank() {
    return curvature.columns().size();
  }

  /** The memory that the preconditioner takes. */
  public long bytes() {
    int band = bandwidth() > 0 ? 2 * bandwidth() + 1 : 0;
    int scratch = bandwidth() + rank() > 0 || !isExact() ? 1 : 0;
    return (long) Double.BYTES * (band + rank() + scratch) * plan.layout().n()
        + curvature.diagonal().map(others -> others.steps().storage().bytes()).orElse(0L);
  }

  @Override
  public String toString() {
    int block = plan.layout().period();
    String shape =
        bandwidth() > 0
            ? "band preconditioner of half-width " + bandwidth()
            : block > 1
                ? block + " x " + block + " block preconditioner"
                : "diagonal preconditioner";
    return rank() > 0 ? shape + " plus rank " + rank() : shape;
  }
}
