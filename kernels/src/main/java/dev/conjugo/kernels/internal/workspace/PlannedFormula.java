package dev.conjugo.kernels.internal.workspace;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.plan.Plan;

/** A planned formula. */
public record PlannedFormula(Plan plan) implements BoundObjective {
  @Override
  public int size() {
    return plan.layout().n();
  }

  @Override
  public long bytes() {
    return (long) FormulaWorkspace.vectors(plan) * Double.BYTES * size() + plan.storage().bytes();
  }

  @Override
  public long givenBytes() {
    return plan.storage().givenBytes();
  }

  @Override
  public Workspace open(Engine engine, FeasibleSet feasible, double[] start) {
    return new FormulaWorkspace(engine, plan, feasible, start);
  }
}
