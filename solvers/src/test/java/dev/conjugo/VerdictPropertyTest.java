package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every verdict promises, on random smooth functions that are bounded below. */
class VerdictPropertyTest {
  private static final int SEEDS = 15 * Integer.getInteger("conjugo.test.seeds", 4);

  static List<Method> methods() {
    return VerdictTest.methods();
  }

  @ParameterizedTest
  @MethodSource("methods")
  void holdsForACallbackAndAFormula(Method method) {
    int converged = 0;
    int first =
        100_000 * methods().stream().map(Method::toString).toList().indexOf(method.toString());
    for (int seed = first; seed < first + SEEDS; seed++) {
      converged += check(method, seed, false, false) ? 1 : 0;
      if (seed % 3 == 0) {
        check(method, seed, true, false);
      } else {
        check(method, seed, seed % 9 == 1, true);
      }
    }
    assertThat(converged).as("giving up at once would pass the rest").isGreaterThan(SEEDS / 4);
  }

  private static boolean check(Method method, int seed, boolean asFormula, boolean bounded) {
    var function = new RandomFunction(seed);
    var random = new SplittableRandom(seed);
    DoubleSupplier room =
        () -> bounded ? Math.pow(10, random.nextDouble(-2, 4)) : Double.POSITIVE_INFINITY;
    double[] lower = Arrays.stream(function.start()).map(x -> x - room.getAsDouble()).toArray();
    double[] upper = Arrays.stream(function.start()).map(x -> x + room.getAsDouble()).toArray();
    double[] g = new double[function.start().length];
    // The least that a value seen, raised by its own rounding, could truly have been.
    double[] lowest = {Double.POSITIVE_INFINITY};
    Objective.Callback seeing =
        (x, gradient) -> {
          double f = function.evaluate(x, gradient);
          lowest[0] =
              Double.isFinite(f) ? Math.min(lowest[0], f + function.rounding(x)) : lowest[0];
          return f;
        };
    double tolerance = 1e-6 * function.scale();
    Minimizer.Builder builder =
        Minimizer.builder()
            .method(method)
            .backend("scalar")
            .threads(1)
            .tolerance(tolerance)
            .maxIterations(300);
    if (seed % 2 == 1) {
      builder.lineSearch(LineSearch.all().get(seed / 2 % LineSearch.all().size()));
    }
    if (asFormula) {
      builder.observer(
          progress ->
              lowest[0] = Math.min(lowest[0], progress.f() + function.rounding(progress.copyX())));
    }
    Objective smooth = asFormula ? Objective.formula(function.formula()) : Objective.of(seeing);
    Result result =
        builder.build().minimize(bounded ? smooth.within(lower, upper) : smooth, function.start());

    double[] x = result.x();
    String what = "seed %s, formula %s, bounded %s: %s".formatted(seed, asFormula, bounded, result);
    assertThat(result.f())
        .as(what)
        .isCloseTo(function.evaluate(x, g), within(asFormula ? function.rounding(x) : 0));
    assertThat(result.f()).as(what).isLessThanOrEqualTo(lowest[0] + function.rounding(x));
    assertThat(result.status()).as(what).isNotIn(Status.UNBOUNDED, Status.BAD_GRADIENT);
    if (result.converged()) {
      Arrays.setAll(g, i -> BoundedProblem.violation(x[i], g[i], lower[i], upper[i], 0));
      assertThat(Functions.largest(g))
          .as(what)
          .isLessThanOrEqualTo(tolerance + (asFormula ? function.gradientRounding(x) : 0));
    }
    return result.converged();
  }
}
