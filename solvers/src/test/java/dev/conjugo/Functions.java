package dev.conjugo;

import dev.conjugo.internal.objective.CallMonitor;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.problems.internal.Catalogue;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Objectives and starts that several tests share. */
final class Functions {
  private Functions() {}

  /** The value and the gradient of an objective's smooth part, on the scalar backend. */
  static double evaluate(Objective objective, double[] x, double[] gradient) {
    try (Engine engine = Engines.open("scalar", 1)) {
      return objective
          .spec(null)
          .smooth()
          .asCallback(engine, CallMonitor.none())
          .evaluateUnchecked(x, gradient);
    }
  }

  static Objective builtIn(String id) {
    return Objective.formula(Catalogue.find(id).formula());
  }

  /** Smooth, strictly convex, neither separable nor quadratic; its minimum is n, at 0. */
  static double bowl(double[] x, double[] g) {
    double f = 0;
    for (int i = 0; i < x.length; i++) {
      f += StrictMath.exp(x[i]) - x[i] + i * x[i] * x[i];
      g[i] = StrictMath.exp(x[i]) - 1 + 2 * i * x[i];
      if (i > 0) {
        double gap = x[i] - x[i - 1];
        f += gap * gap;
        g[i] += 2 * gap;
        g[i - 1] -= 2 * gap;
      }
    }
    return f;
  }

  static Objective.Callback separable(DoubleUnaryOperator term, DoubleUnaryOperator slope) {
    return (x, g) -> {
      Arrays.setAll(g, i -> slope.applyAsDouble(x[i]));
      return Arrays.stream(x).map(term).sum();
    };
  }

  /** Entries that all differ, within a fifth of the centre. */
  static double[] around(double centre, int n) {
    double[] x = new double[n];
    Arrays.setAll(x, i -> centre * (1 + 0.2 * StrictMath.sin(i + 1)));
    return x;
  }

  /** Another JVM for a class's main method. */
  static ProcessBuilder java(Class<?> main, String... flags) {
    var command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(List.of(flags));
    command.addAll(
        List.of(
            "--add-modules=jdk.incubator.vector",
            "-cp",
            System.getProperty("java.class.path"),
            main.getName()));
    return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD);
  }

  static double largest(double[] values) {
    return Arrays.stream(values).map(Math::abs).max().orElseThrow();
  }
}
