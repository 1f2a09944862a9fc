package dev.conjugo.internal.objective;

import dev.conjugo.kernels.internal.formula.Block;
import dev.conjugo.kernels.internal.workspace.BoundCallback;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.Constraints;
import dev.conjugo.kernels.internal.workspace.PerVariable;
import dev.conjugo.kernels.internal.workspace.PlannedFormula;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A smooth objective, and the bounds and the penalty on it. */
public record ConstrainedSpec(ObjectiveSpec smooth, Constraints constraints) {
  /** The function of n variables, whose calls of user code are reported to the monitor. */
  public BoundObjective bind(int n, CallMonitor monitor) {
    Constraints all = constraints(n);
    monitor.differencing().keepWithin(all);
    return smooth.bind(n, monitor).under(all);
  }

  /**
   * The same for a solve, in which a formula's multiples of abs(x[i]) are the penalty that they
   * are.
   *
   * @param slopes if there are any, those of a linear function that is added
   */
  public BoundObjective bindForSolve(int n, CallMonitor monitor, double[] slopes) {
    if (smooth instanceof FormulaSpec formula) {
      Constraints given = constraints(n);
      PlannedFormula planned = formula.planWithPenalty(n, slopes);
      return planned.under(given.and(planned.constraints()));
    }
    var callback = (BoundCallback) bind(n, monitor);
    return slopes.length == 0 ? callback : callback.plusLinear(slopes);
  }

  /** These constraints, and the bounds that its formulas declare. */
  public Constraints constraints(int n) {
    constraints.requireSize(n);
    Constraints all = constraints.checked();
    for (FormulaSpec formula : smooth.declaring()) {
      all = all.and(formula.declaredBounds(n));
    }
    return all;
  }

  /** Where each unknown lies in x. Without names there is one, x itself. */
  public List<Block> unknowns(int n) {
    return smooth.declaring().isEmpty()
        ? List.of(new Block("x", 0, List.of(n)))
        : smooth.declaring().get(0).blocks(n);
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
