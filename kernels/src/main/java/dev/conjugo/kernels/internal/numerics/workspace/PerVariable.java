package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.Digest;
import java.math.BigDecimal;
import java.math.MathContext;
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

  /** The number, in digits that are the same on every JDK, or else a checksum of the array. */
  @Override
  public String toString() {
    if (array != null) {
      return "array #" + checksum(this);
    }
    return Double.isFinite(uniform)
        ? new BigDecimal(uniform, new MathContext(15)).stripTrailingZeros().toString()
        : Double.toString(uniform);
  }

  public static String checksum(PerVariable... all) {
    var numbers = new Digest();
    for (PerVariable each : all) {
      numbers.add(each.array == null ? Data.of(each.uniform) : Data.of(each.array));
    }
    return "%08x".formatted(numbers.value());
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
