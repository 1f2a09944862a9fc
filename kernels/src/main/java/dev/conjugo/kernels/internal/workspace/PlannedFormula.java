package dev.conjugo.kernels.internal.workspace;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.plan.Plan;
import java.util.List;

/** A planned formula. */
public record PlannedFormula(Plan plan) implements BoundObjective {
  /** The steps that read {@link Slots#X} and write the gradient to {@link Slots#G}. */
  public List<Step> gradientSteps() {
    PassBuilder pass = pass();
    return pass.evaluation(
        plan.gradient(),
        at -> pass.ops.load(Slots.X, at),
        (loop, at, g) -> loop.store(Slots.G, at, g));
  }

  /** Fills in a template to read the point from {@link Slots#X}. */
  public List<Step> atX(List<Step> template) {
    PassBuilder pass = pass();
    return pass.at(template, at -> pass.ops.load(Slots.X, at));
  }

  private PassBuilder pass() {
    return new PassBuilder(plan, Slots.after(plan), FeasibleSet.UNCONSTRAINED);
  }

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
