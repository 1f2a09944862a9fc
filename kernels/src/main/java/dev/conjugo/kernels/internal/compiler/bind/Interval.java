package dev.conjugo.kernels.internal.compiler.bind;

/** Limits on the values of an expression. Rounding is ignored. */
record Interval(double least, double most) {
  static final Interval ALL = new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  static final Interval NOT_NEGATIVE = new Interval(0, Double.POSITIVE_INFINITY);

  Interval {
    least = Double.isNaN(least) ? Double.NEGATIVE_INFINITY : least;
    most = Double.isNaN(most) ? Double.POSITIVE_INFINITY : most;
  }

  static Interval of(double value) {
    return new Interval(value, value);
  }

  Interval or(Interval other) {
    return new Interval(Math.min(least, other.least), Math.max(most, other.most));
  }

  Interval negated() {
    return new Interval(-most, -least);
  }

  Interval plus(Interval other) {
    return new Interval(least + other.least, most + other.most);
  }

  Interval times(Interval other) {
    return other.times(least).or(other.times(most));
  }

  Interval inverse() {
    return least > 0 || most < 0
        ? new Interval(1 / most, 1 / least)
        : least == 0 ? NOT_NEGATIVE : ALL;
  }

  Interval magnitude() {
    return new Interval(Math.max(0, Math.max(least, -most)), Math.max(-least, most));
  }

  private Interval times(double factor) {
    return of(product(least, factor)).or(of(product(most, factor)));
  }

  private static double product(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
  }
}
