package dev.conjugo.internal.objective;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.BoundCallback;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** User code, or a sum of objectives that holds some. */
public final class CallbackSpec implements ObjectiveSpec {
  public static final Map<String, String> IDENTITY = Map.of("kind", "callback");

  private final BiFunction<Engine, CallMonitor, Callback> code;
  private final boolean slow;

  private final List<FormulaSpec> declaring;

  /** Whether some of its gradient comes from differences. */
  private final boolean differenced;

  private CallbackSpec(
      BiFunction<Engine, CallMonitor, Callback> code,
      boolean slow,
      List<FormulaSpec> declaring,
      boolean differenced) {
    this.declaring = declaring;
    this.differenced = differenced;
    this.code = code;
    this.slow = slow;
  }

  /** Takes what makes the code for the engine of a solve, whose threads it may use. */
  public static CallbackSpec of(Function<Engine, Callback> code, boolean slow) {
    return new CallbackSpec(
        (engine, monitor) -> monitor.watch(code.apply(engine)), slow, List.of(), false);
  }

  /** Code that gives the value alone. */
  public static CallbackSpec ofValue(ToDoubleFunction<double[]> value) {
    return new CallbackSpec(
        (engine, monitor) -> new FiniteDifferences(value, monitor), true, List.of(), true);
  }

  public static CallbackSpec sum(ObjectiveSpec first, ObjectiveSpec second) {
    return new CallbackSpec(
        (engine, monitor) ->
            new Sum(first.asCallback(engine, monitor), second.asCallback(engine, monitor)),
        first.isSlow() || second.isSlow(),
        Stream.concat(first.declaring().stream(), second.declaring().stream()).toList(),
        Stream.of(first, second)
            .anyMatch(spec -> spec instanceof CallbackSpec part && part.differenced));
  }

  @Override
  public List<FormulaSpec> declaring() {
    return declaring;
  }

  @Override
  public BoundObjective bind(int n, CallMonitor monitor) {
    if (differenced) {
      FiniteDifferences.requireSmall(n);
    }
    return new BoundCallback(
        n,
        engine -> {
          Callback callback = asCallback(engine, monitor);
          return (x, gradient) -> {
            monitor.countEvaluation();
            return callback.evaluateUnchecked(x, gradient);
          };
        });
  }

  @Override
  public Callback asCallback(Engine engine, CallMonitor monitor) {
    return code.apply(engine, monitor);
  }

  @Override
  public Map<String, String> identity() {
    return IDENTITY;
  }

  @Override
  public boolean isSlow() {
    return slow;
  }

  private static final class Sum implements Callback {
    private final Callback first;
    private final Callback second;
    private double[] addend = {};

    Sum(Callback first, Callback second) {
      this.first = first;
      this.second = second;
    }

    @Override
    public double evaluate(double[] x, double[] gradient) throws InterruptedException {
      if (addend.length != x.length) {
        addend = new double[x.length];
      }
      double value = first.evaluate(x, gradient) + second.evaluate(x, addend);
      for (int i = 0; i < x.length; i++) {
        gradient[i] += addend[i];
      }
      return value;
    }
  }
}
