package dev.conjugo.kernels.internal.hessian;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.engine.Cost;
import dev.conjugo.kernels.internal.ir.Tangent;
import dev.conjugo.kernels.internal.plan.Storage;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.workspace.Slots;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.Optional;

/**
 * The steps that multiply a formula's Hessian with a vector, known before anything is allocated.
 */
public final class FullHessian {
  private final Storage storage;
  private final Tangent tangent;

  private FullHessian(PlannedFormula formula) {
    storage = formula.plan().storage();
    tangent =
        new Tangent(formula.gradientSteps(), Slots.X, Slots.G, storage.end(), storage.registers());
  }

  /**
   * Empty for a callback, and for a formula whose second derivatives pass the limit on its size.
   */
  public static Optional<FullHessian> of(BoundObjective objective) {
    try {
      return objective instanceof PlannedFormula formula
          ? Optional.of(new FullHessian(formula))
          : Optional.empty();
    } catch (FormulaException tooLarge) {
      return Optional.empty();
    }
  }

  /** The product, in a workspace of the same objective. */
  public HessianProduct open(Workspace workspace) {
    var formula = (FormulaWorkspace) workspace;
    return formula.shared(
        HessianProduct.class, () -> new HessianProduct(formula, storage, tangent));
  }

  /** The memory that the product takes, besides its two operands. */
  public long bytes() {
    return tangent.arrays().stream().skip(2).mapToLong(storage::length).sum() * Double.BYTES;
  }

  /** Of one product. */
  public Cost cost() {
    return Cost.of(tangent.steps());
  }
}
