package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.engine.Engine;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;

/**
 * User code that returns the value at its first array and fills the second with the gradient.
 *
 * @param function makes that code for the engine of a solve, whose threads it may use
 */
public record BoundCallback(
    int size,
    Function<Engine, ToDoubleBiFunction<double[], double[]>> function,
    BoundsAndPenalty constraints)
    implements BoundObjective {
  public BoundCallback(
      int size, Function<Engine, ToDoubleBiFunction<double[], double[]>> function) {
    this(size, function, BoundsAndPenalty.NONE);
  }

  @Override
  public BoundObjective under(BoundsAndPenalty others) {
    return new BoundCallback(size, function, others);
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
        constraints);
  }

  @Override
  public long bytes() {
    return (long) CallbackWorkspace.VECTORS * Double.BYTES * size + constraints.bytes();
  }

  @Override
  public Workspace open(Engine engine, double[] start) {
    return new CallbackWorkspace(engine, function.apply(engine), constraints, start);
  }
}
