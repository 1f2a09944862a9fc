package dev.conjugo.cli.internal.output;

import dev.conjugo.Result;
import dev.conjugo.Unknown;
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

  public static String of(Result result, Labels labels) {
    return result.unknowns().stream()
        .filter(unknown -> unknown.size() <= MOST_ENTRIES)
        .limit(MOST_LINES)
        .map(
            unknown ->
                unknown.name()
                    + " = "
                    + nested(result.values(unknown.name()), 0, 0, unknown, labels))
        .collect(Collectors.joining("\n"));
  }

  /** The entry, or the sub-array from an axis on, that has this number, counted from 0. */
  private static String nested(
      double[] values, int number, int axis, Unknown unknown, Labels labels) {
    if (axis == unknown.shape().size()) {
      double value = values[number];
      return Text.exact(
          Double.isFinite(value) ? new BigDecimal(value, DIGITS).doubleValue() : value);
    }
    int count = unknown.shape().get(axis);
    List<String> names = labels.of(unknown, axis);
    return IntStream.range(0, count)
        .mapToObj(
            k ->
                (names.isEmpty() ? "" : names.get(k).replaceAll("\\p{Cc}", " ") + ": ")
                    + nested(values, number * count + k, axis + 1, unknown, labels))
        .collect(Collectors.joining(", ", "(", ")"));
  }
}
