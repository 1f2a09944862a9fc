package dev.conjugo.kernels.internal.numerics.preconditioner;

import dev.conjugo.kernels.internal.compiler.hessian.Hessians;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Optional;

/** The diagonal of any formula's Hessian, known before anything is allocated. */
public record HessianDiagonal(Hessians.Computed diagonal) {
  /** Empty for a callback, and where no diagonal can be had without the other entries. */
  public static Optional<HessianDiagonal> of(BoundObjective objective) {
    return objective.hessian(Hessians::diagonal).map(HessianDiagonal::new);
  }

  /** The preconditioner, in a workspace of the same objective. */
  public DiagonalPreconditioner open(Workspace workspace, Safeguards safeguards) {
    return workspace.shared(
        DiagonalPreconditioner.class,
        () -> new DiagonalPreconditioner((FormulaWorkspace) workspace, diagonal, safeguards));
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
