package dev.conjugo.bench.internal;

import java.math.BigDecimal;
import java.math.MathContext;

/** Numbers to and from text, in any locale. */
public final class Numbers {
  private Numbers() {}

  /** Three significant digits. */
  public static String rounded(double value) {
    return rounded(value, 3);
  }

  public static String rounded(double value, int digits) {
    return Double.isFinite(value)
        ? new BigDecimal(value).round(new MathContext(digits)).toPlainString()
        : String.valueOf(value);
  }

  public static String exact(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  /** A positive whole number, which may be written as 1e6. */
  public static int count(String name, String text) {
    String complaint = name + " must be a positive whole number, not '" + text + "'";
    try {
      int count = new BigDecimal(text).intValueExact();
      if (count < 1) {
        throw new IllegalArgumentException(complaint);
      }
      return count;
    } catch (NumberFormatException | ArithmeticException e) {
      throw new IllegalArgumentException(complaint, e);
    }
  }
}
