package dev.conjugo.kernels.internal.workspace;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoubleBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A number for each variable: one for all, or an array in the user's order that is never written.
 */
@SuppressWarnings("ArrayRecordComponent") // Too large to copy, and never compared.
public record PerVariable(double uniform, double @Nullable [] array) {
  public static PerVariable of(double value) {
    return new PerVariable(value, null);
  }

  public static PerVariable of(double[] values) {
    return new PerVariable(Double.NaN, Objects.requireNonNull(values));
  }

  public double get(int variable) {
    return array == null ? uniform : array[variable];
  }

  /** Whether it is this one number for all. */
  boolean is(double value) {
    return array == null && uniform == value;
  }

  /** The array's length, or 1. */
  int length() {
    return array == null ? 1 : array.length;
  }

  /** The two combined entry by entry, where the neutral value leaves the other as it is. */
  PerVariable with(PerVariable other, DoubleBinaryOperator operator, double neutral) {
    if (is(neutral) || other.is(neutral)) {
      return is(neutral) ? other : this;
    }
    if (array == null && other.array == null) {
      return of(operator.applyAsDouble(uniform, other.uniform));
    }
    double[] combined = new double[Math.max(length(), other.length())];
    Arrays.setAll(combined, i -> operator.applyAsDouble(get(i), other.get(i)));
    return of(combined);
  }
}
