package dev.conjugo.kernels.internal.workspace;

import dev.conjugo.kernels.internal.engine.Cost;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.plan.Plan;
import java.util.ArrayList;
import java.util.List;

/** A planned formula. */
public record PlannedFormula(Plan plan, Constraints constraints) implements BoundObjective {
  public PlannedFormula(Plan plan) {
    this(plan, Constraints.NONE);
  }

  @Override
  public BoundObjective under(Constraints others) {
    return new PlannedFormula(plan, others);
  }

  /**
   * The steps that read {@link Slots#X} and write the smooth part's gradient to {@link Slots#G}.
   */
  public List<Step> gradientSteps() {
    PassBuilder pass = pass();
    return pass.evaluation(
        plan.gradient(),
        at -> pass.ops.load(Slots.X, at),
        (loop, at, g) -> loop.store(Slots.G, at, g));
  }

  /** Of one evaluation. */
  public Cost cost() {
    var steps = new ArrayList<>(plan.gradient().prelude());
    steps.add(new Step.Sweep(plan.gradient().body()));
    return Cost.of(steps);
  }

  /** Fills in a template to read the point from {@link Slots#X}. */
  public List<Step> atX(List<Step> template) {
    PassBuilder pass = pass();
    return pass.at(template, at -> pass.ops.load(Slots.X, at));
  }

  private PassBuilder pass() {
    return new PassBuilder(plan, Slots.after(plan), Constraints.NONE);
  }

  @Override
  public int size() {
    return plan.layout().n();
  }

  @Override
  public long bytes() {
    return (long) FormulaWorkspace.vectors(plan) * Double.BYTES * size()
        + plan.storage().bytes()
        + constraints.bytes();
  }

  @Override
  public long givenBytes() {
    return plan.storage().givenBytes();
  }

  @Override
  public Workspace open(Engine engine, double[] start) {
    return new FormulaWorkspace(engine, plan, constraints, start);
  }
}
