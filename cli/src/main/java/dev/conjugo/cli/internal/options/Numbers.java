package dev.conjugo.cli.internal.options;

import java.math.BigDecimal;
import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Converters for the numbers of options. A whole number may be written 1e7 or 10_000_000. */
public final class Numbers {
  private Numbers() {}

  /** A finite number. Unlike Java's own parser, it takes neither NaN nor 1f. */
  static final class Real implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      double value = decimal(text).doubleValue();
      if (Double.isInfinite(value)) {
        throw new TypeConversionException("'" + text + "' is too large");
      }
      return value;
    }
  }

  static double realOrInfinite(String text) {
    if (text.strip().matches("(?i)[-+]?inf(inity)?")) {
      return text.contains("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    return new Real().convert(text);
  }

  /** A whole number from 0 up. */
  static final class Count implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return whole(text, 0, Long.MAX_VALUE);
    }
  }

  /** A whole number from 1 up to the length of the longest array. */
  static final class Size implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return (int) whole(text, 1, Integer.MAX_VALUE - 8);
    }
  }

  /** A number of variables that a formula can have. */
  static final class Variables implements ITypeConverter<Integer> {
    private static final int MOST = 1_000_000_000;

    @Override
    public Integer convert(String text) {
      long n = whole(text, 1, Long.MAX_VALUE);
      if (n > MOST) {
        throw new TypeConversionException(
            "'%s' is above the limit of 1e9 variables; each vector would need %s GB of memory"
                .formatted(text, n / ((1 << 30) / Double.BYTES)));
      }
      return (int) n;
    }
  }

  /** A time in seconds. */
  public static final class Seconds implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      double seconds = new Real().convert(text);
      if (seconds < 0) {
        throw new TypeConversionException("'" + text + "' is negative");
      }
      return Duration.ofNanos((long) (seconds * 1e9));
    }
  }

  private static long whole(String text, long least, long most) {
    BigDecimal value = decimal(text);
    if (value.compareTo(BigDecimal.valueOf(least)) < 0) {
      throw new TypeConversionException("'" + text + "' is less than " + least);
    }
    if (value.compareTo(BigDecimal.valueOf(most)) > 0) {
      throw new TypeConversionException("'" + text + "' is above the limit of " + most);
    }
    try {
      return value.longValueExact();
    } catch (ArithmeticException fraction) {
      throw new TypeConversionException("'" + text + "' is not a whole number");
    }
  }

  private static BigDecimal decimal(String text) {
    try {
      return new BigDecimal(text.strip().replace("_", ""));
    } catch (NumberFormatException notANumber) {
      throw new TypeConversionException("'" + text + "' is not a number such as 250, 0.5 or 1e6");
    }
  }
}
