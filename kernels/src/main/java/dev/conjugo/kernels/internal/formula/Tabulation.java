package dev.conjugo.kernels.internal.formula;

import java.util.Map;

/** Evaluates formulas that have no x, such as starts and known minima. */
public final class Tabulation {
  private Tabulation() {}

  /** The values of a formula in i and n, for i from 1 to n. */
  public static double[] values(String text, int n, Map<String, Double> parameters) {
    BoundFormula bound = bind(text, n, parameters, true);
    var evaluator = new Evaluator(bound.value(), bound.context());
    double[] i = bound.context().cell(bound.value().graph().variable(0));
    double[] values = new double[n];
    for (int k = 0; k < n; k++) {
      i[0] = k + 1;
      values[k] = evaluator.getAsDouble();
    }
    return values;
  }

  /** The value of a formula in n. */
  public static double value(String text, int n, Map<String, Double> parameters) {
    return bind(text, n, parameters, false).value().value();
  }

  private static BoundFormula bind(
      String text, int n, Map<String, Double> parameters, boolean indexed) {
    Formula formula = Formula.parse(text);
    return new Binder(formula, n, parameters, Map.of()).sequence(formula.body(), indexed);
  }
}
