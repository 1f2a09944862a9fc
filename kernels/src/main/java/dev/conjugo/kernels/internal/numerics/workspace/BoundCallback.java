package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.engine.Engine;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;

/**
 * User code that returns the value at its first array and fills the second with the gradient.
 *
 * @param function makes that code for the engine of a solve, whose threads it may use
 * @param inPlan the same function, where some of it is a formula that keeps its compiled passes
 */
public record BoundCallback(
    int size,
    Function<Engine, ToDoubleBiFunction<double[], double[]>> function,
    BoundsAndPenalty constraints,
    Optional<InPlan> inPlan)
    implements BoundObjective {
  /** A formula's plan that calls the rest of the function, once that has been told its engine. */
  public record InPlan(Plan plan, Consumer<Engine> attach) {}

  public BoundCallback(
      int size, Function<Engine, ToDoubleBiFunction<double[], double[]>> function) {
    this(size, function, BoundsAndPenalty.NONE, Optional.empty());
  }

  @Override
  public BoundObjective under(BoundsAndPenalty others) {
    return new BoundCallback(size, function, others, inPlan);
  }

  public BoundCallback plusLinear(double[] slopes) {
    return new BoundCallback(
        size,
        function.andThen(
            code ->
                (x, gradient) -> {
                  double value = code.applyAsDouble(x, gradient);
                  for (int i = 0; i < size; i++) {
                    value += slopes[i] * x[i];
                    gradient[i] += slopes[i];
                  }
                  return value;
                }),
        constraints,
        Optional.empty());
  }

  private Optional<PlannedFormula> planned() {
    return inPlan.map(own -> new PlannedFormula(own.plan, constraints));
  }

  @Override
  public Optional<Plan> formulaPlan() {
    return inPlan.map(InPlan::plan);
  }

  @Override
  public long bytes() {
    long vector = (long) Double.BYTES * size;
    return planned()
        .map(formula -> formula.bytes() + vector)
        .orElse(CallbackWorkspace.VECTORS * vector + constraints.bytes());
  }

  @Override
  public long givenBytes() {
    return planned().map(PlannedFormula::givenBytes).orElse(0L);
  }

  @Override
  public Workspace open(Engine engine, double[] start) {
    inPlan.ifPresent(own -> own.attach.accept(engine));
    return planned()
        .map(formula -> formula.open(engine, start))
        .orElseGet(() -> new CallbackWorkspace(engine, function.apply(engine), constraints, start));
  }
}
