package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Map;

/** The value and gradient of a plan at a point, on the scalar backend. */
@SuppressWarnings("ArrayRecordComponent")
public record Evaluation(double f, double[] g) {
  public static Evaluation of(Plan plan, double... x) {
    try (Engine engine = Engines.open("scalar", 1)) {
      Workspace workspace = new PlannedFormula(plan).open(engine, x);
      return new Evaluation(workspace.valueAndGradient(), workspace.finish(workspace.g()));
    }
  }

  public static Evaluation of(String formula, double... x) {
    return of(Planner.plan(Formula.parse(formula), x.length, Map.of(), Map.of()), x);
  }

  public double slope(double[] direction) {
    double slope = 0;
    for (int j = 0; j < g.length; j++) {
      slope += g[j] * direction[j];
    }
    return slope;
  }
}
