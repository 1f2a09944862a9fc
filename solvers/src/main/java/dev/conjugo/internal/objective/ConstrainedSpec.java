package dev.conjugo.internal.objective;

import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.Constraints;
import dev.conjugo.kernels.internal.workspace.PerVariable;
import java.util.Map;
import java.util.TreeMap;

/** A smooth objective, and the bounds and the penalty on it. */
public record ConstrainedSpec(ObjectiveSpec smooth, Constraints constraints) {
  /** The function of n variables, whose calls of user code are reported to the monitor. */
  public BoundObjective bind(int n, CallMonitor monitor) {
    constraints.requireSize(n);
    return smooth.bind(n, monitor).under(constraints.checked());
  }

  /** All that is known about it, as ids and values that a checkpoint must match. */
  public Map<String, String> identity() {
    var identity = new TreeMap<>(smooth.identity());
    if (constraints.hasBounds()) {
      identity.put(
          "bounds-checksum", PerVariable.checksum(constraints.lower(), constraints.upper()));
    }
    if (constraints.hasPenalty()) {
      identity.put("l1-checksum", PerVariable.checksum(constraints.weights()));
    }
    return identity;
  }
}
