package dev.conjugo;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Seeded least-squares fits from far starts, for choosing the trust region's constants. The data
 * are exact, so the minimum is 0.
 */
final class SmallFits {
  /** A model of t[k] in (0, 1], and typical parameters. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Model(String text, double... parameters) {}

  private static final List<Model> MODELS =
      List.of(
          new Model("x[1]*T/(x[2] + T)", 300, 0.2),
          new Model("x[1]*exp(-x[2]*exp(-x[3]*T))", 5e4, 4, 6),
          new Model("x[1] + x[2]/(1 + (T/x[3])^x[4])", 0.002, 0.03, 0.4, 3),
          new Model("x[1]*exp(-x[2]/(300 + 200*T))", 1e7, 6000),
          new Model("x[1]/((T - x[2])^2 + x[3]^2) + x[4]", 2, 0.5, 0.15, 10),
          new Model("x[1]*(exp(-x[2]*T) - exp(-x[3]*T))", 80, 2, 12),
          new Model("x[1]*exp(-(T/x[2])^x[3])", 1e-4, 0.3, 0.7),
          new Model("x[1]*tanh(x[2]*(T - x[3])) + x[4]*T", 7, 5, 0.5, -2),
          new Model("x[1]*(1 + 900*T*x[2])^(-x[3]) + x[4]", 1e3, 0.01, 1.5, 20),
          new Model("(x[1] + x[2]*500*T)/(1 + x[3]*(500*T)^2)", 2, 0.1, 4e-5),
          new Model("x[1]*exp(-x[2]*T)*cos(x[3]*T + x[4])", 3, 2, 4, 0.5),
          new Model("x[1]*log(1 + exp(x[2]*(T - x[3]))) + x[4]", 0.05, 9, 0.4, 1));

  private SmallFits() {}

  /** Each parameter starts up to this factor from the truth. */
  static Result solve(int seed, double factor, Minimizer minimizer) {
    Model model = MODELS.get(seed % MODELS.size());
    var random = new SplittableRandom(seed);
    double[] start =
        Arrays.stream(model.parameters)
            .map(p -> p * Math.pow(factor, random.nextDouble(-1, 1)))
            .toArray();
    String fitted = model.text.replace("T", "(k/30)");
    String text = "sum(k=1..30: (%s - (%s))^2)".formatted(fitted, fitted.replace("x[", "truth["));
    return minimizer.minimize(Objective.formula(text).with("truth", model.parameters), start);
  }

  /** Signs may differ, as a width counts only by its square. */
  static boolean isSolved(int seed, Result result) {
    double[] truth = MODELS.get(seed % MODELS.size()).parameters;
    return IntStream.range(0, truth.length)
        .allMatch(i -> Math.abs(Math.abs(result.x()[i] / truth[i]) - 1) < 1e-5);
  }

  /** Prints how many of 600 are solved, and the geometric mean of their evaluations. */
  public static void main(String[] args) {
    Minimizer minimizer = Minimizer.builder().backend("scalar").maxIterations(3000).build();
    int solved = 0;
    double logs = 0;
    for (int seed = 0; seed < 600; seed++) {
      Result result = solve(seed, seed < 300 ? 4 : 30, minimizer);
      solved += isSolved(seed, result) ? 1 : 0;
      logs += isSolved(seed, result) ? Math.log((double) result.evaluations()) : 0;
    }
    System.out.printf("%d, %.1f%n", solved, Math.exp(logs / solved));
  }
}
