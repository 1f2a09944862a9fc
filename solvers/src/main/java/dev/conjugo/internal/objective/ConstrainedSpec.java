package dev.conjugo.internal.objective;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.Block;
import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Table;
import dev.conjugo.kernels.internal.numerics.workspace.BoundCallback;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import dev.conjugo.kernels.internal.numerics.workspace.PerVariable;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A smooth objective, and the bounds and the penalty on it. */
public record ConstrainedSpec(ObjectiveSpec smooth, BoundsAndPenalty constraints) {
  /** The function of n variables, whose calls of user code are reported to the monitor. */
  public BoundObjective bind(int n, CallMonitor monitor) {
    BoundsAndPenalty all = constraints(n);
    monitor.differencing().keepWithin(all);
    return smooth.bind(n, monitor).under(all);
  }

  /**
   * The same for a solve, in which a formula's multiples of abs(x[i]) are the penalty that they
   * are.
   *
   * @param slopes if there are any, those of a linear function that is added
   * @param inputsVary whether a formula's numbers may be replaced later
   */
  public BoundObjective bindForSolve(
      int n, CallMonitor monitor, double[] slopes, boolean inputsVary) {
    if (smooth instanceof FormulaSpec formula) {
      BoundsAndPenalty given = constraints(n);
      BoundFormula bound = formula.bind(n, inputsVary);
      return penalised(
          Planner.plan(
              slopes.length == 0 ? bound : bound.plusLinear(slopes), true, Planner.Listener.NONE),
          given);
    }
    var callback = (BoundCallback) bind(n, monitor);
    return slopes.length == 0 ? callback : callback.plusLinear(slopes);
  }

  /** A plan under these constraints, and the penalty that its formula spells out. */
  public static PlannedFormula penalised(Plan plan, BoundsAndPenalty given) {
    double[] weights = plan.formula().penalty().map(Table::values).orElse(new double[1]);
    boolean uniform = Arrays.stream(weights).allMatch(weight -> weight == weights[0]);
    return new PlannedFormula(
        plan,
        given.and(
            BoundsAndPenalty.l1(uniform ? PerVariable.of(weights[0]) : PerVariable.of(weights))));
  }

  /** What each stage of the compiler makes of a formula; empty for a callback. */
  public String stages(int n) {
    return smooth instanceof FormulaSpec formula ? Planner.trace(formula.bind(n, false)) : "";
  }

  /** These constraints, and the bounds that its formulas declare. */
  public BoundsAndPenalty constraints(int n) {
    constraints.requireSize(n);
    BoundsAndPenalty all = constraints.checked();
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
