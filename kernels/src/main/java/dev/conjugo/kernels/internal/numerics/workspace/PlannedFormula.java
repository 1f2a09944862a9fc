package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.engine.Cost;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;
import java.util.Optional;

/** A planned formula. */
public record PlannedFormula(Plan plan, BoundsAndPenalty constraints) implements BoundObjective {
  public PlannedFormula(Plan plan) {
    this(plan, BoundsAndPenalty.NONE);
  }

  @Override
  public BoundObjective under(BoundsAndPenalty others) {
    return new PlannedFormula(plan, others);
  }

  @Override
  public Optional<Plan> formulaPlan() {
    return Optional.of(plan);
  }

  /** Of one evaluation. */
  public Cost cost() {
    return plan.gradient().cost().get();
  }

  /** Fills in a template to read the point from {@link Slots#X}. */
  public List<Step> atX(List<Step> template) {
    PassBuilder pass = new PassBuilder(plan, Slots.after(plan), BoundsAndPenalty.NONE);
    return pass.at(template, at -> pass.ops.load(Slots.X, at));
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
