package dev.conjugo.kernels.internal.compiler;

import java.util.HashMap;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/** A formula's text beside a direct evaluation of it, which shares no code with the compiler. */
record RandomTerm(String text, Function<RandomTerm.Point, RandomTerm.Dual> at) {
  /** A value, and its derivative along a direction. */
  record Dual(double value, double slope) {}

  @SuppressWarnings("ArrayRecordComponent")
  record Point(
      double[] x, double[] direction, Map<String, double[]> data, Map<String, Integer> loops) {
    Point with(String variable, int value) {
      var inner = new HashMap<>(loops);
      inner.put(variable, value);
      return new Point(x, direction, data, inner);
    }
  }

  static final RandomTerm N = new RandomTerm("n", p -> new Dual(p.x.length, 0));

  static RandomTerm number(double value) {
    return new RandomTerm("(" + value + ")", p -> new Dual(value, 0));
  }

  static RandomTerm loop(String name) {
    return new RandomTerm(name, p -> new Dual(p.loops.get(name), 0));
  }

  static RandomTerm x(RandomTerm index) {
    return new RandomTerm(
        "x[" + index.text + "]",
        p -> new Dual(p.x[index.whole(p) - 1], p.direction[index.whole(p) - 1]));
  }

  static RandomTerm data(String name, RandomTerm index) {
    return new RandomTerm(
        name + "[" + index.text + "]", p -> new Dual(p.data.get(name)[index.whole(p) - 1], 0));
  }

  static RandomTerm sum(String variable, RandomTerm first, RandomTerm last, RandomTerm term) {
    return new RandomTerm(
        "sum(" + variable + "=" + first.text + ".." + last.text + ": " + term.text + ")",
        p -> {
          double value = 0;
          double slope = 0;
          for (int k = first.whole(p); k <= last.whole(p); k++) {
            Dual one = term.at.apply(p.with(variable, k));
            value += one.value;
            slope += one.slope;
          }
          return new Dual(value, slope);
        });
  }

  static RandomTerm ifLess(RandomTerm a, RandomTerm b, RandomTerm then, RandomTerm otherwise) {
    return new RandomTerm(
        "if(" + a.text + " < " + b.text + ", " + then.text + ", " + otherwise.text + ")",
        p -> (a.at.apply(p).value < b.at.apply(p).value ? then : otherwise).at.apply(p));
  }

  RandomTerm plus(double constant) {
    return plus(number(constant));
  }

  RandomTerm plus(RandomTerm other) {
    return binary(
        "(" + text + " + " + other.text + ")",
        other,
        (a, b) -> new Dual(a.value + b.value, a.slope + b.slope));
  }

  RandomTerm minus(RandomTerm other) {
    return binary(
        "(" + text + " - " + other.text + ")",
        other,
        (a, b) -> new Dual(a.value - b.value, a.slope - b.slope));
  }

  RandomTerm times(double constant) {
    return number(constant).times(this);
  }

  RandomTerm times(RandomTerm other) {
    return binary(
        "(" + text + "*" + other.text + ")",
        other,
        (a, b) -> new Dual(a.value * b.value, a.slope * b.value + a.value * b.slope));
  }

  RandomTerm over(RandomTerm other) {
    return binary(
        "(" + text + "/" + other.text + ")",
        other,
        (a, b) ->
            new Dual(
                a.value / b.value, (a.slope * b.value - a.value * b.slope) / (b.value * b.value)));
  }

  RandomTerm power(int exponent) {
    return unary(
        "(" + text + "^" + exponent + ")",
        v -> Math.pow(v, exponent),
        v -> exponent * Math.pow(v, exponent - 1));
  }

  RandomTerm power(RandomTerm other) {
    return binary(
        "(" + text + "^" + other.text + ")",
        other,
        (a, b) -> {
          double value = Math.pow(a.value, b.value);
          return new Dual(
              value, value * (b.slope * Math.log(a.value) + b.value * a.slope / a.value));
        });
  }

  RandomTerm min(RandomTerm other) {
    return binary(
        "min(" + text + ", " + other.text + ")", other, (a, b) -> a.value <= b.value ? a : b);
  }

  RandomTerm max(RandomTerm other) {
    return binary(
        "max(" + text + ", " + other.text + ")", other, (a, b) -> a.value >= b.value ? a : b);
  }

  RandomTerm mod(RandomTerm other) {
    return binary(
        "mod(" + text + ", " + other.text + ")",
        other,
        (a, b) -> new Dual(Math.floorMod((int) a.value, (int) b.value), 0));
  }

  RandomTerm floor() {
    return call("floor", Math::floor, v -> 0);
  }

  RandomTerm call(String name, DoubleUnaryOperator function, DoubleUnaryOperator derivative) {
    return unary(name + "(" + text + ")", function, derivative);
  }

  private RandomTerm unary(
      String written, DoubleUnaryOperator function, DoubleUnaryOperator derivative) {
    return new RandomTerm(
        written,
        p -> {
          Dual a = at.apply(p);
          return new Dual(
              function.applyAsDouble(a.value), derivative.applyAsDouble(a.value) * a.slope);
        });
  }

  private RandomTerm binary(String written, RandomTerm other, BinaryOperator<Dual> function) {
    return new RandomTerm(written, p -> function.apply(at.apply(p), other.at.apply(p)));
  }

  private int whole(Point p) {
    return (int) at.apply(p).value;
  }
}
