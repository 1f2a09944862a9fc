package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Without a tolerance, converged means the answer, in any units. */
class DefaultStopTest {
  private static final int SEEDS = 4 * Integer.getInteger("conjugo.test.seeds", 4);

  /** Poisson's equation, for the solution wave(i) wave(j) + edge i j h^2. */
  private static final String SQUARE =
      """
      sum(i=0..p: sum(j=0..p: ((z(i+1, j) - z(i, j))^2 + (z(i, j+1) - z(i, j))^2)/2 - load(i, j)*z(i, j)))
      over u[p, p]
      where h = 1/(p + 1); wave(i) = i*h*(1 - i*h); load(i, j) = 2*h^2*(wave(i) + wave(j));
            z(i, j) = if(i >= 1 and i <= p and j >= 1 and j <= p, u[i, j], edge*i*j*h^2)
      """;

  private static final Minimizer DEFAULTS = Minimizer.builder().build();

  static Stream<Arguments> kindsAndMethods() {
    return Stream.of(PlantedProblem.Kind.values())
        .flatMap(
            kind ->
                Stream.of(Method.AUTO, Method.PKT, Method.BFGS_CG)
                    .map(method -> Arguments.of(kind, method)));
  }

  @ParameterizedTest
  @MethodSource("kindsAndMethods")
  void noScaleOrShiftKeepsItFromTheMinimum(PlantedProblem.Kind kind, Method method) {
    for (int seed = 0; seed < SEEDS; seed++) {
      var random = new SplittableRandom(31L * seed + method.id().hashCode());
      var problem = new PlantedProblem(kind, random.nextLong());
      double scale = Math.pow(10, random.nextDouble(-15, 15));
      double shift =
          random.nextBoolean() ? 0 : random.nextGaussian() * Math.pow(10, random.nextDouble(-3, 9));
      Objective f = seed % 2 == 0 ? problem.formula(scale, shift) : problem.callback(scale, shift);
      f = random.nextInt(4) == 0 ? f.within(problem.lowerBounds(), Double.POSITIVE_INFINITY) : f;

      Result result = Minimizer.builder().method(method).build().minimize(f, problem.start());

      String what = "seed %s, scale %s, shift %s: %s".formatted(seed, scale, shift, result);
      assertThat(problem.shareLeft(result.x())).as(what).isLessThan(1e-7);
      // At a large scale, rounding keeps the gradient above 1e-6.
      assertThat(result.status())
          .as(what)
          .isIn(Status.CONVERGED, scale > 1e3 ? Status.ROUNDING_LIMIT : Status.CONVERGED);
    }
  }

  @ParameterizedTest
  @CsvSource({"100, 0", "100, 1", "400, 0", "400, 1"})
  void aGridGetsFiveDigits(int p, double edge) {
    double[] u = DEFAULTS.minimize(Objective.formula(SQUARE).with("p", p).with("edge", edge)).x();
    double h = 1.0 / (p + 1);
    double error =
        IntStream.range(0, p * p)
            .mapToDouble(
                k -> {
                  double s = h * (1 + Math.floorDiv(k, p));
                  double t = h * (1 + k % p);
                  return Math.abs(u[k] - s * (1 - s) * t * (1 - t) - edge * s * t);
                })
            .max()
            .orElseThrow();
    assertThat(error).isLessThan(1e-5 * Functions.largest(u));
  }

  @Test
  @Tag("exhaustive")
  void soDoesOneWhoseStartPassesTheGradientTest() {
    aGridGetsFiveDigits(1100, 0);
  }

  @ParameterizedTest
  @MethodSource("dev.conjugo.VerdictTest#methods")
  void everyMethodMinimisesAMeanWhoseGradientIsTiny(Method method) {
    Objective mean = Objective.formula("sum(i=1..n: (2 + cos(i))*(x[i] - sin(i))^2)/1e9");
    Result result = Minimizer.builder().method(method).build().minimize(mean, new double[300]);
    assertThat(result.status()).as(result.toString()).isEqualTo(Status.CONVERGED);
    assertThat(result.x()[0]).isCloseTo(Math.sin(1), within(1e-4));
  }

  @Test
  void soDoesAPenalty() {
    Objective mean = Objective.formula("sum(i=1..n: (x[i] - sin(i))^2)/2e9").plusL1(0.5e-9);
    double[] x =
        Minimizer.builder().method(Method.LBFGS).build().minimize(mean, new double[300]).x();
    assertThat(Arrays.copyOf(x, 3))
        .containsExactly(new double[] {Math.sin(1) - 0.5, Math.sin(2) - 0.5, 0}, within(1e-6));
  }

  @ParameterizedTest
  @MethodSource("kindsAndMethods")
  void theAnswerConvergesAgainAsAStart(PlantedProblem.Kind kind, Method method) {
    var problem = new PlantedProblem(kind, 1);
    Minimizer minimizer = Minimizer.builder().method(method).build();
    double[] x = problem.start();
    for (int round = 0; round < 4; round++) {
      Result result = minimizer.minimize(problem.formula(1, 7), x);
      assertThat(result.status()).as(result.toString()).isEqualTo(Status.CONVERGED);
      x = result.x();
    }
    assertThat(minimizer.minimize(problem.formula(1, 7), x).evaluations()).isLessThan(5);
  }

  @Test
  void aToleranceKeepsItsMeaningAndWarns() {
    Objective poisson = Objective.formula(SQUARE).with("p", 100).with("edge", 0);
    Result atStart = Minimizer.builder().tolerance(1e-3).build().minimize(poisson);
    assertThat(atStart.converged()).isTrue();
    assertThat(atStart.evaluations()).isEqualTo(1);
    assertThat(atStart.message()).contains("The start already passed");

    Objective chain = Objective.formula("sum(i=2..n: (x[i] - x[i-1])^2) + (x[1] - 1)^2");
    Minimizer.Builder plain = Minimizer.builder().method(Method.PKT);
    assertThat(plain.tolerance(0.1).build().minimize(chain, new double[500]).message())
        .contains("much seems left");
    assertThat(plain.tolerance(1e-9).build().minimize(chain, new double[500]).message())
        .doesNotContain("But");
  }

  @Test
  void aBudgetThatEndsWithASmallGradientIsNoConvergence() {
    Objective tiny =
        Objective.formula(SQUARE.replace("/2 - load", "/2 - 1e-6*load"))
            .with("p", 30)
            .with("edge", 0);
    Result result = Minimizer.builder().method(Method.PKT).maxIterations(3).build().minimize(tiny);
    assertThat(result.status()).isEqualTo(Status.MAX_ITERATIONS);
    assertThat(result.message()).contains("f may yet fall");
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "lbfgs", "pkt"})
  void aFitOfSeparableDataSaysThatItRunsAway(String method) {
    Minimizer minimizer = Minimizer.builder().method(Method.byId(method)).build();
    String fit =
        "sum(r=1..40: softplus(-y(r)*(a*(r - 20.5)/10 + b))) over a, b where y(r) = if(%s, 1, -1)";
    assertThat(minimizer.minimize(Objective.formula(fit.formatted("r > 20"))).message())
        .contains("running away");
    assertThat(minimizer.minimize(Objective.formula(fit.formatted("r > 20 or r == 18"))).message())
        .doesNotContain("running");
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "lbfgs", "pkt"})
  void aLoadThatWasRoundedIsBalancedAndOneOutOfBalanceIsUnbounded(String method) {
    Minimizer minimizer = Minimizer.builder().method(Method.byId(method)).build();
    Objective plate =
        Objective.formula(
            "sum(i=1..p-1: sum(j=1..p: (u[i+1, j] - u[i, j])^2))/2 + sum(i=1..p: sum(j=1..p-1: (u[i, j+1] - u[i, j])^2))/2"
                + " - u[3, 3] + load*u[p-2, p-2] over u[p, p] where p = 50");
    Result rounded = minimizer.minimize(plate.with("load", 0.99999));
    assertThat(rounded.status()).isEqualTo(Status.CONVERGED);
    assertThat(rounded.f()).isCloseTo(-1.75274564, within(1e-8));
    // The plain methods converge before they meet the drift.
    assertThat(rounded.message())
        .contains(method.equals("auto") ? "drifts down by 4e-9" : "next to nothing");
    assertThat(minimizer.minimize(plate.with("load", 0.9)).status()).isEqualTo(Status.UNBOUNDED);
  }

  @Test
  void aBodyThatIsHeldHoweverWeaklyDoesNotDrift() {
    Result result =
        DEFAULTS.minimize(
            Objective.formula(
                "sum(i=2..400: (u[i] - u[i-1])^2)/2 + 1e-12*u[1]^2/2 - u[1] + 0.99999*u[400] over u[400]"));
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.x()[0]).isCloseTo(1e7, within(1e3));
  }

  @Test
  void eachOfTwoFreeChainsIsBalancedByItself() {
    Result result =
        DEFAULTS.minimize(
            Objective.formula(
                "sum(i=2..400: (u[i] - u[i-1])^2 + (v[i] - v[i-1])^2)/2 - u[1] + 0.99999*u[400] + v[1] - 0.99997*v[400] over u[400], v[400]"));
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.f()).isCloseTo(-399 * (0.99999 + 0.99997) / 2, within(1e-6));
    assertThat(Arrays.stream(result.values("u")).sum()).isCloseTo(0, within(1e-6));
  }
}
