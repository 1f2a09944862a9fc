package dev.conjugo.selftest.internal;

/** A wrong answer from the engine under test. */
final class Mismatch extends RuntimeException {
  private static final long serialVersionUID = 1L;

  Mismatch(String message) {
    super(message);
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new Mismatch(otherwise);
    }
  }

  /** Requires the same bits, counting every NaN as one. */
  static void same(String what, double actual, double expected) {
    near(what, actual, expected, 0);
  }

  static void same(String what, double[] actual, double[] expected) {
    near(what, actual, expected, 0);
  }

  /** With no tolerance, or where the expected value is not finite, requires the same bits. */
  static void near(String what, double actual, double expected, double tolerance) {
    if (!agree(actual, expected, tolerance)) {
      throw new Mismatch(what + " is " + actual + " but should be " + expected);
    }
  }

  static void near(String what, double[] actual, double[] expected, double tolerance) {
    same("the length of " + what, actual.length, expected.length);
    for (int k = 0; k < expected.length; k++) {
      if (!agree(actual[k], expected[k], tolerance)) {
        throw new Mismatch(what + "[" + k + "] is " + actual[k] + " but should be " + expected[k]);
      }
    }
  }

  private static boolean agree(double actual, double expected, double tolerance) {
    return Double.compare(actual, expected) == 0
        || (tolerance > 0 && Double.isFinite(expected) && Math.abs(actual - expected) <= tolerance);
  }
}
