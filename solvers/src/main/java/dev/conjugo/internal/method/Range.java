package dev.conjugo.internal.method;

/** The values that a method's parameter may take. */
public enum Range {
  FRACTION("in [0, 1]"),
  POSITIVE("above 0"),
  NOT_NEGATIVE("at least 0"),
  ABOVE_ONE("above 1"),
  FLAG("0 or 1");

  private final String text;

  Range(String text) {
    this.text = text;
  }

  void require(String what, double value) {
    boolean holds =
        switch (this) {
          case FRACTION -> value >= 0 && value <= 1;
          case POSITIVE -> value > 0;
          case NOT_NEGATIVE -> value >= 0;
          case ABOVE_ONE -> value > 1;
          case FLAG -> value == 0 || value == 1;
        };
    if (!holds || !Double.isFinite(value)) {
      throw new IllegalArgumentException(
          "%s must be %s, not %s".formatted(what, holds ? "finite" : text, value));
    }
  }
}
