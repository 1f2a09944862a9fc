package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import java.util.List;
import java.util.Map;

/** Evaluates formulas that have no x, such as starts and known minima. */
public final class Tabulation {
  private Tabulation() {}

  /** The values of a formula in i and n, for i from 1 to n. */
  public static double[] values(String text, int n, Map<String, Double> parameters) {
    BoundFormula bound = bind(text, n, parameters, true);
    Expr i = bound.value().graph().variable(0);
    return new Evaluator(bound.value(), bound.context()).over(Box.of(1, n + 1), List.of(i));
  }

  /** The value of a formula in n. */
  public static double value(String text, int n, Map<String, Double> parameters) {
    return bind(text, n, parameters, false).value().value();
  }

  private static BoundFormula bind(
      String text, int n, Map<String, Double> parameters, boolean indexed) {
    Formula formula = Formula.parse(text);
    return new Binder(formula, n, parameters, Map.of(), false).sequence(formula.body(), indexed);
  }
}
