package dev.conjugo.internal.objective;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.BoundCallback;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** User code, or a sum of objectives that holds some. */
public final class CallbackSpec implements ObjectiveSpec {
  public static final Map<String, String> IDENTITY = Map.of("kind", "callback");

  private final BiFunction<Engine, CallMonitor, Callback> code;

  /** Where it is a sum with formulas: as much of it as is one formula, and the rest. */
  private @Nullable Parts parts;

  private record Parts(FormulaSpec formula, ObjectiveSpec rest) {}

  private final boolean slow;

  private final List<FormulaSpec> formulas;

  /** Whether some of its gradient comes from differences. */
  private final boolean differenced;

  private CallbackSpec(
      BiFunction<Engine, CallMonitor, Callback> code,
      boolean slow,
      List<FormulaSpec> formulas,
      boolean differenced) {
    this.formulas = formulas;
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
    CallbackSpec sum = plainSum(first, second);
    // A sum of two formulas comes here only if it cannot be one, and differences need every call to
    // themselves.
    if (!sum.differenced && (first instanceof CallbackSpec || second instanceof CallbackSpec)) {
      sum.parts = parts(first, second).orElse(null);
    }
    return sum;
  }

  private static Optional<Parts> parts(ObjectiveSpec first, ObjectiveSpec second) {
    Optional<FormulaSpec> a = formulaIn(first);
    Optional<FormulaSpec> b = formulaIn(second);
    Optional<FormulaSpec> both = a.flatMap(own -> b.flatMap(own::plus));
    Stream<ObjectiveSpec> rest =
        Stream.concat(
            restOf(first), a.isEmpty() || both.isPresent() ? restOf(second) : Stream.of(second));
    return both.or(() -> a)
        .or(() -> b)
        .map(formula -> new Parts(formula, rest.reduce(CallbackSpec::plainSum).orElseThrow()));
  }

  private static Optional<FormulaSpec> formulaIn(ObjectiveSpec spec) {
    return spec instanceof CallbackSpec code
        ? Optional.ofNullable(code.parts).map(Parts::formula)
        : Optional.of((FormulaSpec) spec);
  }

  private static Stream<ObjectiveSpec> restOf(ObjectiveSpec spec) {
    return spec instanceof CallbackSpec code
        ? Stream.of(code.parts == null ? code : code.parts.rest)
        : Stream.of();
  }

  private static CallbackSpec plainSum(ObjectiveSpec first, ObjectiveSpec second) {
    return new CallbackSpec(
        (engine, monitor) ->
            new Sum(first.asCallback(engine, monitor), second.asCallback(engine, monitor)),
        first.isSlow() || second.isSlow(),
        Stream.concat(first.formulas().stream(), second.formulas().stream()).toList(),
        Stream.of(first, second)
            .anyMatch(spec -> spec instanceof CallbackSpec part && part.differenced));
  }

  @Override
  public BoundObjective bind(int n, CallMonitor monitor) {
    if (differenced) {
      FiniteDifferences.requireSmall(n);
    }
    return new BoundCallback(
        n,
        engine -> counted(this, engine, monitor),
        BoundsAndPenalty.NONE,
        Optional.ofNullable(parts).map(own -> planned(own, n, monitor)));
  }

  private static BoundCallback.InPlan planned(Parts parts, int n, CallMonitor monitor) {
    var rest = new AtomicReference<ToDoubleBiFunction<double[], double[]>>();
    BoundFormula formula = parts.formula.bind(n, false);
    formula.context().callback =
        (x, gradient) -> requireNonNull(rest.get()).applyAsDouble(x, gradient);
    return new BoundCallback.InPlan(
        Planner.plan(formula, false, Planner.Listener.NONE),
        engine -> rest.set(counted(parts.rest, engine, monitor)));
  }

  private static ToDoubleBiFunction<double[], double[]> counted(
      ObjectiveSpec spec, Engine engine, CallMonitor monitor) {
    Callback callback = spec.asCallback(engine, monitor);
    return (x, gradient) -> {
      monitor.countEvaluation();
      return callback.evaluateUnchecked(x, gradient);
    };
  }

  @Override
  public List<FormulaSpec> formulas() {
    return formulas;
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
