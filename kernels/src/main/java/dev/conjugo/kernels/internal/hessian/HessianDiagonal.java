package dev.conjugo.kernels.internal.hessian;

import dev.conjugo.kernels.internal.plan.Hessians;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.Optional;

/** The diagonal of any formula's Hessian, known before anything is allocated. */
public final class HessianDiagonal {

  private final Hessians.Diagonal diagonal;

  private HessianDiagonal(Hessians.Diagonal diagonal) {
    this.diagonal = diagonal;
  }

  /** Empty for a callback, and where no diagonal can be had without the other entries. */
  public static Optional<HessianDiagonal> of(BoundObjective objective) {
    return objective instanceof PlannedFormula formula
        ? formula.plan().hessians().diagonal().map(HessianDiagonal::new)
        : Optional.empty();
  }

  /** The preconditioner, in a workspace of the same objective. */
  public DiagonalPreconditioner open(Workspace workspace, Safeguards safeguards) {
    var formula = (FormulaWorkspace) workspace;
    return formula.shared(DiagonalPreconditioner.class, () -> new DiagonalPreconditioner(formula, diagonal, safeguards));
  }

  /** The memory that the preconditioner takes. */
  public long bytes() {
    return diagonal.steps().storage().bytes();
  }

  @Override
  public String toString() {
    return "diagonal preconditioner";
  }
}
