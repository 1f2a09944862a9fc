package dev.conjugo.kernels.internal.numerics.workspace;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The part of an objective that is not smooth: lower <= x <= upper, and a penalty of weights |x|.
 */
public record BoundsAndPenalty(PerVariable lower, PerVariable upper, PerVariable weights) {
  public static final BoundsAndPenalty NONE =
      new BoundsAndPenalty(
          PerVariable.of(Double.NEGATIVE_INFINITY),
          PerVariable.of(Double.POSITIVE_INFINITY),
          PerVariable.of(0));

  public static BoundsAndPenalty bounds(PerVariable lower, PerVariable upper) {
    return new BoundsAndPenalty(lower, upper, NONE.weights).checked();
  }

  public static BoundsAndPenalty l1(PerVariable weights) {
    return new BoundsAndPenalty(NONE.lower, NONE.upper, weights).checked();
  }

  /** Within both bounds, and with both penalties. */
  public BoundsAndPenalty and(BoundsAndPenalty other) {
    size().ifPresent(other::requireSize);
    return new BoundsAndPenalty(
            lower.with(other.lower, Math::max, Double.NEGATIVE_INFINITY),
            upper.with(other.upper, Math::min, Double.POSITIVE_INFINITY),
            weights.with(other.weights, Double::sum, 0))
        .checked();
  }

  public boolean hasLower() {
    return !lower.is(Double.NEGATIVE_INFINITY);
  }

  public boolean hasUpper() {
    return !upper.is(Double.POSITIVE_INFINITY);
  }

  public boolean hasBounds() {
    return hasLower() || hasUpper();
  }

  /** Whether some bound leaves its variable room, unlike equal bounds, which fix it. */
  public boolean hasInequalities() {
    return IntStream.range(0, size().orElse(1))
        .anyMatch(
            i ->
                lower.get(i) < upper.get(i)
                    && (Double.isFinite(lower.get(i)) || Double.isFinite(upper.get(i))));
  }

  public boolean hasPenalty() {
    return !weights.is(0);
  }

  /** Whether the same passes and the same method serve both. */
  public boolean isLike(BoundsAndPenalty other) {
    return kinds().equals(other.kinds());
  }

  private List<Boolean> kinds() {
    return List.of(
        hasLower(),
        hasUpper(),
        hasPenalty(),
        hasInequalities(),
        lower.array() == null,
        upper.array() == null,
        weights.array() == null);
  }

  public boolean isNone() {
    return !hasBounds() && !hasPenalty();
  }

  /** The number of variables, if an array settles it. */
  public OptionalInt size() {
    return arrays().mapToInt(array -> array.length).findFirst();
  }

  public void requireSize(int n) {
    arrays()
        .forEach(
            array ->
                require(
                    array.length == n,
                    "The bounds or L1 weights have %s entries, but there are %s variables",
                    array.length,
                    n));
  }

  /** The memory of its arrays. */
  public long bytes() {
    return arrays().mapToLong(array -> array.length).sum() * Double.BYTES;
  }

  /** The nearest point within the bounds: the same array if it is. */
  public double[] projected(double[] x) {
    if (countOutside(x) == 0) {
      return x;
    }
    double[] inside = new double[x.length];
    Arrays.setAll(inside, i -> Math.max(lower.get(i), Math.min(upper.get(i), x[i])));
    return inside;
  }

  /**
   * A copy in which each variable at a bound has moved inward by 1, or halfway to the other bound.
   */
  public double[] offBounds(double[] x) {
    double[] inside = x.clone();
    for (int i = 0; i < x.length; i++) {
      double move = Math.min(1, (upper.get(i) - lower.get(i)) / 2);
      inside[i] += x[i] == lower.get(i) ? move : x[i] == upper.get(i) ? -move : 0;
    }
    return inside;
  }

  public int countOutside(double[] x) {
    return hasBounds() ? count(x, i -> x[i] < lower.get(i) || x[i] > upper.get(i)) : 0;
  }

  public int countAtBounds(double[] x) {
    return hasBounds() ? count(x, i -> x[i] == lower.get(i) || x[i] == upper.get(i)) : 0;
  }

  /** The variables that have a penalty and are 0. */
  public int countZeros(double[] x) {
    return hasPenalty() ? count(x, i -> x[i] == 0 && weights.get(i) > 0) : 0;
  }

  /**
   * Refuses bounds that leave some variable no value, and weights that are not penalties. A solve
   * checks again, since the arrays are the caller's and may have changed.
   */
  public BoundsAndPenalty checked() {
    size().ifPresent(this::requireSize);
    for (int i = 0, n = size().orElse(1); i < n; i++) {
      double least = lower.get(i);
      double most = upper.get(i);
      double weight = weights.get(i);
      if (!(least <= most && least < Double.POSITIVE_INFINITY && most > Double.NEGATIVE_INFINITY)) {
        throw new IllegalArgumentException(
            "No number lies within the bounds%s: the lower one is %s and the upper one %s"
                .formatted(naming(i), least, most));
      }
      if (!(weight >= 0 && weight < Double.POSITIVE_INFINITY)) {
        throw new IllegalArgumentException(
            "The L1 weight%s must be finite and at least 0, not %s".formatted(naming(i), weight));
      }
    }
    return this;
  }

  /** Results files store this and compare it, so its spelling is part of their format. */
  @Override
  public String toString() {
    return Stream.of(
            hasLower() ? "lower " + lower : "",
            hasUpper() ? "upper " + upper : "",
            hasPenalty() ? "l1 " + weights : "")
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining("; "));
  }

  private String naming(int variable) {
    return size().isEmpty()
        ? ""
        : " of variable %s (index %s from 0)".formatted(variable + 1, variable);
  }

  private Stream<double[]> arrays() {
    return Stream.of(lower, upper, weights).flatMap(each -> Stream.ofNullable(each.array()));
  }

  private static int count(double[] x, IntPredicate holds) {
    return (int) IntStream.range(0, x.length).filter(holds).count();
  }

  private static void require(boolean holds, String format, int first, int second) {
    if (!holds) {
      throw new IllegalArgumentException(format.formatted(first, second));
    }
  }
}
