package dev.conjugo.internal.objective;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import java.util.List;
import java.util.Map;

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

  /** The formula whose {@code over} clause names the variables, and any more that bound them. */
  List<FormulaSpec> declaring();
}
