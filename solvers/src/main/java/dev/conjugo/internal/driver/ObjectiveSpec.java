package dev.conjugo.internal.driver;

import dev.conjugo.Cancellation;
import dev.conjugo.kernels.internal.workspace.BoundObjective;

/** An objective before its size is known. */
public sealed interface ObjectiveSpec permits FormulaSpec, CallbackSpec {
  /**
   * The function of n variables.
   *
   * @param onCall runs before each call of user code
   */
  BoundObjective target(int n, Cancellation cancellation, Runnable onCall);

  /** A digest of all that is known about the function, which a checkpoint must match. */
  String fingerprint();

  default boolean slow() {
    return false;
  }
}
