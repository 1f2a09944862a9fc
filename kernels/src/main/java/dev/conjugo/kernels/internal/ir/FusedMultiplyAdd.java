package dev.conjugo.kernels.internal.ir;

/**
 * a b + c, rounded once. On a processor without that instruction, {@link Math#fma} takes
 * microseconds, so here the same bits come from plain operations.
 */
public final class FusedMultiplyAdd {
  /** A timing can only choose the slower way, never other bits. */
  public static final boolean IN_HARDWARE = isFast();

  /** Within this factor of 1, no partial product overflows or underflows. */
  private static final double RANGE = 0x1p400;

  private FusedMultiplyAdd() {}

  public static double of(double a, double b, double c) {
    return IN_HARDWARE ? Math.fma(a, b, c) : emulated(a, b, c);
  }

  /** After Boldo and Melquiond (2008): the two errors are added with rounding to odd. */
  static double emulated(double a, double b, double c) {
    if (a == 0 || b == 0) {
      return a * b + c;
    }
    if (!isModerate(a) || !isModerate(b) || (c != 0 && !isModerate(c))) {
      return Math.fma(a, b, c);
    }
    double product = a * b;
    double aHigh = upperHalf(a);
    double bHigh = upperHalf(b);
    double productError =
        aHigh * bHigh
            - product
            + aHigh * (b - bHigh)
            + (a - aHigh) * bHigh
            + (a - aHigh) * (b - bHigh);
    double sumError = errorOfSum(product, c);
    double rest = sumError + productError;
    double lost = errorOfSum(sumError, productError);
    if (lost != 0 && (Double.doubleToRawLongBits(rest) & 1) == 0) {
      rest = lost > 0 ? Math.nextUp(rest) : Math.nextDown(rest);
    }
    return (product + c) + rest;
  }

  private static boolean isModerate(double a) {
    return Math.abs(a) < RANGE && Math.abs(a) > 1 / RANGE;
  }

  private static double upperHalf(double a) {
    double spread = (0x1p27 + 1) * a;
    return spread - (spread - a);
  }

  private static double errorOfSum(double a, double b) {
    double ofB = (a + b) - a;
    return (a - ((a + b) - ofB)) + (b - ofB);
  }

  /**
   * Without the instruction, operands so far apart take a thousand digits and over 10 microseconds.
   */
  private static boolean isFast() {
    for (int trial = 0; trial < 5; trial++) {
      long start = System.nanoTime();
      if (Math.fma(1e-300, 1e-300, 1e300) > 0 && System.nanoTime() - start < 2000) {
        return true;
      }
    }
    return false;
  }
}
