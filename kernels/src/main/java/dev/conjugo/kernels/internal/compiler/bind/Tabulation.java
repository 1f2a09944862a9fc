package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.data.Data;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Evaluates formulas that have no x, such as starts and known minima. */
public final class Tabulation {
  private Tabulation() {}

  /** The values of a formula in i and n, for i from 1 to n. */
  public static double[] values(String text, int n, Map<String, Double> parameters) {
    return values(text, List.of("i"), List.of(n), parameters, Map.of(), null);
  }

  /**
   * The same for an array with these indices, row by row. In it, n is the number of entries.
   *
   * @param random what normal() and uniform() draw from, if they are allowed
   */
  public static double[] values(
      String text,
      List<String> indices,
      List<Integer> shape,
      Map<String, Double> parameters,
      Map<String, Data> data,
      @Nullable Random random) {
    Syntax.Source source = Formula.parse(text).source;
    int n = (int) Block.length(shape);
    var binder = new Binder(source, new Given(n, parameters, data), false);
    binder.draws = new Draws(random, shape);
    double[] values = binder.entries(source.body(), shape, indices::get);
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
