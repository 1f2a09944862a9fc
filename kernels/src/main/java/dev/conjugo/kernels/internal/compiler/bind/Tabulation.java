package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Evaluates formulas that have no x, such as starts and known minima. */
public final class Tabulation {
  private Tabulation() {}

  /** The values of a formula in i and n, for i from 1 to n. */
  public static double[] values(String text, int n, Map<String, Double> parameters) {
    Syntax.Source source = Formula.parse(text).source;
    var binder = new Binder(source, new Given(n, parameters, Map.of()), false);
    double[] values = binder.entries(source.body(), List.of(n), axis -> "i");
    return values.length == n
        ? values
        : IntStream.range(0, n).mapToDouble(i -> values[0]).toArray();
  }

  /** The value of a formula in n. */
  public static double value(String text, int n, Map<String, Double> parameters) {
    Syntax.Source source = Formula.parse(text).source;
    return new Binder(source, new Given(n, parameters, Map.of()), false).number(source.body());
  }
}
