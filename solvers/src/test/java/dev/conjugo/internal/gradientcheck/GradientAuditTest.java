package dev.conjugo.internal.gradientcheck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.internal.gradientcheck.Findings.Component;
import dev.conjugo.internal.gradientcheck.Findings.Verdict;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class GradientAuditTest {
  private interface Function extends ToDoubleBiFunction<double[], double[]> {}

  private static final Function EXP = separable(0, Math::exp, Math::exp);

  private static final Map<String, Function> SMOOTH =
      Map.of(
          "rosenbrock", GradientAuditTest::rosenbrock,
          "quartic", separable(0, t -> t * t * t * t, t -> 4 * t * t * t),
          "steep", separable(0, t -> Math.cosh(9 * t), t -> 9 * Math.sinh(9 * t)),
          "ripple", separable(0, t -> t + Math.sin(1e4 * t) / 1e4, t -> 1 + Math.cos(1e4 * t)),
          "corner", separable(0, t -> Math.hypot(1e-3, t), t -> t / Math.hypot(1e-3, t)),
          "tiny", separable(0, t -> 1e-40 * Math.sin(t), t -> 1e-40 * Math.cos(t)),
          "offset", separable(1e9, t -> (t - 2) * (t - 2), t -> 2 * t - 4));

  private static final Map<String, Function> AWKWARD =
      Map.of(
          "absorbed", separable(1e15, t -> t * t, t -> 2 * t),
          "drowned", separable(1e22, t -> t * t, t -> 2 * t),
          "cancelled", (x, g) -> (EXP.applyAsDouble(x, g) + 1e14) - 1e14,
          "cancelled terms",
              separable(0, t -> (1e11 + Math.sin(t) - 1e11) / 3, t -> Math.cos(t) / 3),
          "float", separable(0, t -> (float) Math.sin((float) t), t -> (float) Math.cos((float) t)),
          "float plus double", separable(0, t -> (float) (100 + t) + t * t, t -> 1 + 2 * t),
          "abs", separable(0, Math::abs, t -> t >= 0 ? 1 : -1),
          "hinge", separable(0, t -> Math.max(0, t), t -> t > 0 ? 1 : 0),
          "jump", separable(0, t -> Math.floor(t) + t, t -> 1),
          "far data", separable(0, t -> Math.pow(t + 1e6 - 1000001, 2), t -> 2 * (t - 1)));

  @Test
  void rightGradientsOfSmoothFunctionsAreConsistent() {
    SMOOTH.forEach(
        (name, function) ->
            atManyPoints(
                x ->
                    assertThat(check(function, x).verdict())
                        .as("%s at n = %d, x[0] = %s", name, x.length, x[0])
                        .isEqualTo(Verdict.CONSISTENT)));
  }

  @Test
  void roundingKinksAndNoiseRaiseNoAlarm() {
    AWKWARD.forEach(
        (name, function) ->
            atManyPoints(
                x ->
                    assertThat(check(function, x).verdict())
                        .as("%s at n = %d, x[0] = %s", name, x.length, x[0])
                        .isNotEqualTo(Verdict.WRONG)));
    Random noise = new Random(1);
    for (double level : new double[] {1e-12, 1e-8, 1e-4, 1}) {
      Function noisy = (x, g) -> EXP.applyAsDouble(x, g) + level * noise.nextGaussian();
      atManyPoints(x -> assertThat(check(noisy, x).verdict()).isNotEqualTo(Verdict.WRONG));
    }
  }

  @Test
  void oneWrongEntryIsFoundInEverySmoothFunction() {
    SMOOTH.forEach(
        (name, function) ->
            atManyPoints(
                x -> {
                  double[] truth = new double[x.length];
                  assertThat(function.applyAsDouble(x, truth)).isFinite();
                  double largest = Arrays.stream(truth).map(Math::abs).max().orElseThrow();
                  double error = largest == 0 ? 1 : largest / 2;
                  int index = x.length / 3;
                  Findings check = check(spoiled(function, g -> g[index] += error), x);
                  assertThat(check.wrong())
                      .as("%s at n = %d, x[0] = %s: %s", name, x.length, x[0], check)
                      .extracting(Component::index)
                      .containsExactly(index);
                  assertThat(check.wrong().get(0).estimated())
                      .isCloseTo(truth[index], within(error / 8));
                }));
  }

  @Test
  @Tag("exhaustive")
  void findsOneEntryInTenMillionThatIsOnePercentOff() {
    double[] x = new double[10_000_000];
    Arrays.setAll(x, i -> i % 2 == 0 ? -1.2 : 1);
    Findings check = check(spoiled(GradientAuditTest::rosenbrock, g -> g[7_654_321] *= 1.01), x);
    assertThat(check.wrong()).extracting(Component::index).containsExactly(7_654_321);
    assertThat(check.wrong().get(0).estimated()).isCloseTo(-88, within(1e-3));
    assertThat(check.message()).contains("gradient[7654321] is -88.88", "No other entry");
    assertThat(check.evaluations()).isLessThan(100);
  }

  @Test
  void findsSeveralEntriesWhoseErrorsCancel() {
    Function function =
        spoiled(
            EXP,
            g -> {
              g[0] += 1;
              g[1] -= 1;
              g[999] += 1e-3;
            });
    assertThat(check(function, new double[1000]).wrong())
        .extracting(Component::index)
        .containsExactly(0, 1, 999);
  }

  @Test
  void saysThatMoreMayBeWrongWhenHalfTheEntriesAre() {
    Function function =
        spoiled(
            GradientAuditTest::rosenbrock, g -> Arrays.setAll(g, i -> i % 2 == 0 ? g[i] : -g[i]));
    Findings check = check(function, filled(10_000, 2));
    assertThat(check.wrong()).hasSize(8).allMatch(c -> c.index() % 2 == 1);
    assertThat(check.message()).contains("Other entries may be wrong");
  }

  @Test
  void findsAnEntryOnWhichTheValueDoesNotDepend() {
    Function function =
        (x, g) -> {
          g[0] = 2 * x[0];
          g[1] = 1;
          return x[0] * x[0];
        };
    assertThat(check(function, new double[] {2, 2}).wrong())
        .singleElement()
        .satisfies(c -> assertThat(c.estimated()).isCloseTo(0, within(1e-12)));
  }

  @Test
  void shortensTheStepNearTheEdgeOfTheDomain() {
    double[] x = filled(100, 1e-5);
    assertThat(check(separable(0, Math::log, t -> 1 / t), x).verdict())
        .isEqualTo(Verdict.CONSISTENT);
    assertThat(check(separable(0, Math::log, t -> 2 / t), x).verdict()).isEqualTo(Verdict.WRONG);
  }

  @Test
  void admitsWhatItCannotSee() {
    assertThat(check(AWKWARD.get("drowned"), filled(100, 1)).verdict())
        .isEqualTo(Verdict.INCONCLUSIVE);
    assertThat(check(separable(0, Math::log, t -> 1 / t), filled(4, -1)).message())
        .isEqualTo("The value at this point is NaN.");
  }

  @Test
  void namesMisuseOfTheArrays() {
    Function adding =
        (x, g) -> {
          g[0] = 1;
          g[1] += 1;
          return x[0] + x[1];
        };
    assertThat(check(adding, new double[2]).message()).contains("gradient[1] or adds");
    assertThat(check(spoiled(EXP, g -> g[1] /= 0), new double[2]).message())
        .contains("gradient[1] is Infinity");
    double[] point = new double[2];
    assertThat(check((x, g) -> EXP.applyAsDouble(x, g) + x[1]++, point).message())
        .contains("changes x[1]");
    assertThat(point).containsOnly(0);
  }

  @Test
  void keepsToItsCapAndReportsHowFarItGot() {
    int[] calls = {0};
    Function function =
        spoiled(
            EXP,
            g -> {
              g[700] = 5;
              calls[0]++;
            });
    for (int cap = 0; cap < 60; cap++) {
      calls[0] = 0;
      Findings check =
          GradientAudit.run(
              function, Neighbourhood.of(new double[1024], BoundsAndPenalty.NONE), cap);
      assertThat(check.evaluations()).isEqualTo(calls[0]).isLessThanOrEqualTo(cap);
      assertThat(check.verdict()).isNotEqualTo(Verdict.CONSISTENT);
    }
    assertThat(
            GradientAudit.run(
                    function, Neighbourhood.of(new double[1024], BoundsAndPenalty.NONE), 11)
                .message())
        .contains("gradient[512..767]");
  }

  private static double rosenbrock(double[] x, double[] g) {
    double f = 0;
    for (int i = 0; i < x.length; i += 2) {
      double valley = x[i + 1] - x[i] * x[i];
      f += 100 * valley * valley + (1 - x[i]) * (1 - x[i]);
      g[i] = -400 * valley * x[i] - 2 * (1 - x[i]);
      g[i + 1] = 200 * valley;
    }
    return f;
  }

  private static void atManyPoints(Consumer<double[]> test) {
    Random random = new Random(7);
    for (int n : new int[] {2, 10, 1000}) {
      for (double level : new double[] {0, 1, -0.3}) {
        test.accept(filled(n, level));
      }
      for (int k = 0; k < 2000 / (n + 2) + 2; k++) {
        test.accept(random.doubles(n, -1.5, 1.5).toArray());
      }
    }
  }

  private static Findings check(Function function, double[] x) {
    return GradientAudit.run(function, Neighbourhood.of(x, BoundsAndPenalty.NONE), 1000);
  }

  private static double[] filled(int n, double value) {
    double[] x = new double[n];
    Arrays.fill(x, value);
    return x;
  }

  private static Function separable(
      double offset, DoubleUnaryOperator term, DoubleUnaryOperator derivative) {
    return (x, g) -> {
      double f = offset;
      for (int i = 0; i < x.length; i++) {
        f += term.applyAsDouble(x[i]);
        g[i] = derivative.applyAsDouble(x[i]);
      }
      return f;
    };
  }

  private static Function spoiled(Function function, Consumer<double[]> damage) {
    return (x, g) -> {
      double f = function.applyAsDouble(x, g);
      damage.accept(g);
      return f;
    };
  }
}
