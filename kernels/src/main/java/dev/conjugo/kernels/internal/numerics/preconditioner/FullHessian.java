package dev.conjugo.kernels.internal.numerics.preconditioner;

import dev.conjugo.kernels.internal.compiler.hessian.Hessians;
import dev.conjugo.kernels.internal.engine.Cost;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Optional;

/**
 * The steps that multiply a formula's Hessian with a vector, known before anything is allocated.
 */
public record FullHessian(Hessians.Computed product) {
  /**
   * Empty for a callback, and for a formula whose second derivatives pass the limit on its size.
   */
  public static Optional<FullHessian> of(BoundObjective objective) {
    return objective.hessian(Hessians::product).map(FullHessian::new);
  }

  /** The product, in a workspace of the same objective. */
  public HessianProduct open(Workspace workspace) {
    return workspace.shared(
        HessianProduct.class, () -> new HessianProduct((FormulaWorkspace) workspace, product));
  }

  /** The memory that the product takes, besides its two operands. */
  public long bytes() {
    return product.steps().storage().bytes();
  }

  /** Of one product. */
  public Cost cost() {
    return product.steps().cost().get();
  }
}
