package dev.conjugo.cli.internal.output;

import dev.conjugo.Result;
import dev.conjugo.internal.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The unknowns that are small enough to read, a line each. */
public final class SolutionText {
  private static final int MOST_ENTRIES = 20;
  private static final int MOST_LINES = 40;
  private static final MathContext DIGITS = new MathContext(10);

  private SolutionText() {}

  public static String of(Result result) {
    return result.unknowns().stream()
        .filter(unknown -> unknown.size() <= MOST_ENTRIES)
        .limit(MOST_LINES)
        .map(
            unknown ->
                unknown.name() + " = " + nested(result.values(unknown.name()), 0, unknown.shape()))
        .collect(Collectors.joining("\n"));
  }

  /** The entry or the sub-array of this shape that has this number, counted from 0. */
  private static String nested(double[] values, int number, List<Integer> shape) {
    if (shape.isEmpty()) {
      double value = values[number];
      return Text.exact(
          Double.isFinite(value) ? new BigDecimal(value, DIGITS).doubleValue() : value);
    }
    return IntStream.range(0, shape.get(0))
        .mapToObj(k -> nested(values, number * shape.get(0) + k, shape.subList(1, shape.size())))
        .collect(Collectors.joining(", ", "(", ")"));
  }
}
