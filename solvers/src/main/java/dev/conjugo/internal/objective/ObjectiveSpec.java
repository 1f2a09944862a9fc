package dev.conjugo.internal.objective;

import dev.conjugo.kernels.internal.data.Operator;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** An objective before its size is known. */
public sealed interface ObjectiveSpec permits FormulaSpec, CallbackSpec {
  /** The function of n variables, whose calls of user code are reported to the monitor. */
  BoundObjective bind(int n, CallMonitor monitor);

  /** The function as code on plain arrays, for one size and while the engine is open. */
  Callback asCallback(Engine engine, CallMonitor monitor);

  /** All that is known about the function, as ids and values that a checkpoint must match. */
  Map<String, String> identity();

  /** Whether an evaluation far outweighs the solver's own passes. */
  boolean isSlow();

  /** All the formulas that it adds up. */
  List<FormulaSpec> formulas();

  /** The formula whose {@code over} clause names the variables, and any more that bound them. */
  default List<FormulaSpec> declaring() {
    return formulas().stream().filter(spec -> !spec.formula().unknowns().isEmpty()).toList();
  }

  /** What is wrong with the first operator whose two functions are not each other's transposes. */
  default Optional<String> wrongTranspose() {
    return formulas().stream()
        .flatMap(spec -> new TreeMap<>(spec.data()).entrySet().stream())
        .flatMap(
            array ->
                array.getValue() instanceof Operator operator
                    ? Transposes.mismatch(array.getKey(), operator).stream()
                    : Stream.of())
        .findFirst();
  }
}
