package dev.conjugo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;

/**
 * A smooth function that is bounded below, as formula text and as independent code. It may have
 * steep steps, ripples, a far minimum, a huge or tiny scale, and terms that cancel.
 */
final class RandomFunction {
  /** A function of one variable, or of its difference from another. */
  private record Term(int i, int j, String text, DoubleUnaryOperator f, DoubleUnaryOperator slope) {
    double argument(double[] x) {
      return j < 0 ? x[i] : x[i] - x[j];
    }

    double magnitude(double[] x) {
      double size = Math.abs(x[i]) + (j < 0 ? 0 : Math.abs(x[j]));
      return Math.abs(f.applyAsDouble(argument(x)))
          + Math.abs(slope.applyAsDouble(argument(x))) * size;
    }
  }

  private final List<Term> terms = new ArrayList<>();
  private final Random random;
  private final double[] start;
  private final double scale;

  RandomFunction(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
    start = new double[1 + random.nextInt(5)];
    scale = sometimes(0.3, -100, 150);
    double distance = sometimes(0.3, 3, 45);
    double offset = random.nextDouble() < 0.3 ? power(0, 12) : 0;
    add(0, -1, "" + offset, t -> offset, t -> 0);
    for (int i = 0; i < start.length; i++) {
      start[i] = random.nextBoolean() ? 0 : random.nextGaussian() * sometimes(0.2, 1, 8);
      double centre =
          (1 + 50 * random.nextDouble()) * (random.nextBoolean() ? distance : -distance);
      addWell(i, centre);
      for (int steps = random.nextInt(2) * random.nextInt(8); steps > 0; steps--) {
        addStep(i, Math.signum(centre - start[i]));
      }
      // Further out, doubles are too far apart to show ripples as smooth.
      if (random.nextDouble() < 0.2 && distance < 1e6) {
        double w = power(0, 2);
        add(i, -1, "sin(%s*T)".formatted(w), t -> Math.sin(w * t), t -> w * Math.cos(w * t));
      }
      if (i > 0 && random.nextBoolean()) {
        double k = power(-3, 1);
        add(i, i - 1, k + "*T^2", t -> k * (t * t), t -> 2 * k * t);
      }
    }
    if (random.nextBoolean()) {
      add(0, -1, "-" + offset, t -> -offset, t -> 0);
    }
  }

  private void addWell(int i, double c) {
    double a = power(-2, 1);
    String t = "(T - %s)".formatted(c);
    switch (random.nextInt(4)) {
      case 0 -> add(i, -1, a + "*" + t + "^2", x -> a * ((x - c) * (x - c)), x -> 2 * a * (x - c));
      case 1 ->
          add(
              i,
              -1,
              a + "*" + t + "^4",
              x -> a * Math.pow(x - c, 4),
              x -> 4 * a * Math.pow(x - c, 3));
      case 2 ->
          add(
              i,
              -1,
              a + "*sqrt(1 + " + t + "^2)",
              x -> a * Math.hypot(1, x - c),
              x -> a * (x - c) / Math.hypot(1, x - c));
      default -> {
        // Nearly linear from the start to a minimum far below it.
        add(
            i,
            -1,
            Math.abs(a / c) + "*T^2",
            x -> Math.abs(a / c) * (x * x),
            x -> 2 * Math.abs(a / c) * x);
        add(
            i,
            -1,
            -2 * a * Math.signum(c) + "*T",
            x -> -2 * a * Math.signum(c) * x,
            x -> -2 * a * Math.signum(c));
      }
    }
  }

  /** Mostly upward, on the way from the start to the well. */
  private void addStep(int i, double toward) {
    double at = start[i] + toward * random.nextDouble() * power(-1, 1);
    double height = (random.nextDouble() < 0.8 ? toward : -toward) * power(-1, 2);
    double k = power(2, 7);
    add(
        i,
        -1,
        "%s*tanh(%s*(T - %s))".formatted(height, k, at),
        t -> height * Math.tanh(k * (t - at)),
        t -> height * k / Math.pow(Math.cosh(k * (t - at)), 2));
  }

  private void add(int i, int j, String text, DoubleUnaryOperator f, DoubleUnaryOperator slope) {
    String argument = j < 0 ? "x[%s]".formatted(i + 1) : "(x[%s] - x[%s])".formatted(i + 1, j + 1);
    terms.add(new Term(i, j, text.replace("T", argument), f, slope));
  }

  private double power(double from, double to) {
    return Math.pow(10, random.nextDouble(from, to));
  }

  private double sometimes(double chance, double from, double to) {
    return random.nextDouble() < chance ? power(from, to) : 1;
  }

  double[] start() {
    return start.clone();
  }

  double scale() {
    return scale;
  }

  String formula() {
    return terms.stream().map(Term::text).collect(Collectors.joining(" + ", scale + "*(", ")"));
  }

  double evaluate(double[] x, double[] g) {
    Arrays.fill(g, 0);
    double f = 0;
    for (Term term : terms) {
      f += term.f.applyAsDouble(term.argument(x));
      double slope = scale * term.slope.applyAsDouble(term.argument(x));
      g[term.i] += slope;
      if (term.j >= 0) {
        g[term.j] -= slope;
      }
    }
    return scale * f;
  }

  /** A bound on the rounding of f: a few ulps of each term and of its variables. */
  double rounding(double[] x) {
    return 32 * Math.ulp(1.0) * scale * terms.stream().mapToDouble(term -> term.magnitude(x)).sum();
  }

  /** The same for an entry of the gradient. */
  double gradientRounding(double[] x) {
    return 32
        * Math.ulp(1.0)
        * scale
        * terms.stream()
            .mapToDouble(term -> Math.abs(term.slope.applyAsDouble(term.argument(x))))
            .sum();
  }
}
