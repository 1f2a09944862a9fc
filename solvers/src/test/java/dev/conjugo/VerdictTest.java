package dev.conjugo;

import static dev.conjugo.Functions.around;
import static dev.conjugo.Functions.separable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleBinaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Each kind of fault, for every method. Every solve also checks the result against its point. */
@ParameterizedClass
@MethodSource("methods")
class VerdictTest {
  private static final int N = 6;

  private final Minimizer.Builder builder;
  private final List<Double> values = new ArrayList<>();

  VerdictTest(Method method) {
    builder = Minimizer.builder().method(method).backend("scalar").threads(1);
  }

  static List<Method> methods() {
    var methods = new ArrayList<>(Method.all());
    methods.add(Method.BFGS_CG.dense());
    return methods;
  }

  private Result solve(Objective.Callback function, double[] start, Status expected) {
    values.clear();
    double[] before = start.clone();
    Objective.Callback logged =
        (x, g) -> {
          values.add(function.evaluate(x, g));
          return values.get(values.size() - 1);
        };
    Result result = builder.build().minimize(Objective.of(logged), start);
    assertThat(result.status()).as(result.toString()).isEqualTo(expected);
    assertThat(start).isEqualTo(before);
    assertThat(result.evaluations()).isEqualTo(values.size());
    if (expected != Status.NOT_FINITE) {
      assertDescribesItsPoint(result, function);
    }
    return result;
  }

  private static void assertDescribesItsPoint(Result result, Objective.Callback function) {
    double[] g = new double[result.x().length];
    try {
      assertThat(result.f()).isEqualTo(function.evaluate(result.x(), g));
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
    assertThat(result.gradientNorm()).isEqualTo(Functions.largest(g));
  }

  @Test
  void everySearchConverges() {
    for (LineSearch search : LineSearch.all()) {
      builder.lineSearch(search);
      assertThat(solve(Functions::bowl, around(1, N), Status.CONVERGED).gradientNorm())
          .isLessThanOrEqualTo(1e-6);
    }
  }

  @Test
  void nothingDependsOnTheSignOrOffsetOfF() {
    builder.tolerance(1e-10);
    for (double offset : new double[] {0, -N, -1e3, 1e9, -1e15}) {
      solve((x, g) -> Functions.bowl(x, g) + offset, around(1, N), Status.CONVERGED);
      solve((x, g) -> Functions.bowl(x, g) + offset - offset - N, around(1, N), Status.CONVERGED);
    }
  }

  @Test
  void aStartThatIsNotFiniteIsNeverSuccess() {
    assertThat(solve(Functions::bowl, new double[] {1, Double.NaN}, Status.NOT_FINITE).message())
        .contains("entry 2");
    solve(separable(x -> Double.NaN, x -> 0), around(1, N), Status.NOT_FINITE);
    solve(separable(x -> Double.NEGATIVE_INFINITY, x -> 0), around(1, N), Status.NOT_FINITE);
    solve(separable(x -> 1, x -> x > 1 ? Double.NaN : 0), around(1, N), Status.NOT_FINITE);
  }

  @Test
  void aStartAtTheMinimumIsSuccess() {
    builder.tolerance(0).maxIterations(0);
    assertThat(solve(Functions::bowl, new double[N], Status.CONVERGED).evaluations()).isOne();
  }

  @Test
  void budgetsHoldExactlyAndKeepTheBestPoint() {
    for (int budget = 1; budget <= 9; budget++) {
      builder.maxEvaluations(budget);
      Result result = solve(Functions::bowl, around(9, N), Status.MAX_EVALUATIONS);
      assertThat(values).hasSize(budget);
      assertThat(result.f()).isEqualTo(Collections.min(values));
    }
    builder.maxEvaluations(1000).maxIterations(3);
    assertThat(solve(Functions::bowl, around(9, N), Status.MAX_ITERATIONS).iterations())
        .isEqualTo(3);
    builder.timeLimit(Duration.ZERO);
    assertThat(solve(Functions::bowl, around(9, N), Status.TIME_LIMIT).evaluations()).isOne();
  }

  @Test
  void optionalStopsAreNotConvergence() {
    builder.tolerance(0).relativeGradient(1e-3);
    assertThat(solve(Functions::bowl, around(1, N), Status.RELATIVE_GRADIENT).gradientNorm())
        .isLessThan(0.02);
    builder.targetValue(N + 1);
    assertThat(solve(Functions::bowl, around(1, N), Status.TARGET_REACHED).f()).isLessThan(N + 1);
    builder.targetValue(0).relativeGradient(1e-300).relativeChange(1e-3);
    assertThat(solve(Functions::bowl, around(1, N), Status.SMALL_CHANGE).converged()).isFalse();
  }

  @Test
  void overflowAndTheDomainOnlyShortenTheStep() {
    solve(separable(x -> x - Math.log(x), x -> 1 - 1 / x), around(500, N), Status.CONVERGED);
    solve(separable(x -> x * Math.log(x), x -> 1 + Math.log(x)), around(40, N), Status.CONVERGED);
    solve(separable(Math::cosh, Math::sinh), new double[] {500, 499}, Status.CONVERGED);
  }

  @Test
  void farStartsFlatStretchesAndNegativeCurvatureAreOrdinary() {
    solve(
        separable(x -> x * x * x * x + x * x, x -> 4 * x * x * x + 2 * x),
        around(1e12, N),
        Status.CONVERGED);
    Objective.Callback huber =
        separable(
            x -> Math.abs(x) < 1 ? x * x / 2 : Math.abs(x) - 0.5,
            x -> Math.max(-1, Math.min(1, x)));
    solve(huber, around(1e3, N), Status.CONVERGED);
    Objective.Callback wells = separable(x -> (x * x - 1) * (x * x - 1), x -> 4 * x * (x * x - 1));
    assertThat(solve(wells, around(1e-3, N), Status.CONVERGED).f()).isLessThan(1e-10);
  }

  @Test
  void aToleranceBelowRoundingIsNamed() {
    builder.tolerance(1e-30);
    Objective.Callback shifted =
        (x, g) -> {
          double f = Functions.bowl(x, g);
          for (int i = 0; i < x.length; i++) {
            f -= (3 + i) * x[i] + 1e-20 * x[i];
            g[i] = g[i] - (3 + i) - 1e-20;
          }
          return f;
        };
    Result result = solve(shifted, around(1, N), Status.ROUNDING_LIMIT);
    assertThat(result.gradientNorm()).isLessThan(1e-12);
    assertThat(result.evaluations()).isLessThan(5000);
  }

  @Test
  void anUnboundedFunctionIsNamed() {
    solve(separable(x -> x, x -> 1), around(1, N), Status.UNBOUNDED);
    solve(separable(x -> -x * x, x -> -2 * x), around(1, N), Status.UNBOUNDED);
    solve(separable(x -> -Math.exp(x), x -> -Math.exp(x)), around(1, N), Status.UNBOUNDED);
  }

  /** A Laplacian that nothing holds in place, under a load. */
  @Test
  void aValleyThatFallsForEverIsNamed() {
    Objective floating = Objective.formula("sum(i=2..n: (x[i] - x[i-1])^2) - sum(i=1..n: x[i])");
    assertThat(builder.maxIterations(2000).build().minimize(floating, around(1, N)).status())
        .isIn(Status.UNBOUNDED, Status.MAX_ITERATIONS);
  }

  @Test
  void aWrongGradientIsNamed() {
    solve(separable(x -> x * x, x -> -2 * x), around(1, N), Status.BAD_GRADIENT);
    Objective.Callback oneWrong =
        (x, g) -> {
          double f = Functions.bowl(x, g);
          g[3] += 1;
          return f;
        };
    assertThat(solve(oneWrong, around(1, N), Status.BAD_GRADIENT).message()).contains("[3]");
    builder.maxEvaluations(40);
    solve(separable(x -> x * x, x -> -2 * x), around(1, N), Status.BAD_GRADIENT);
    assertThat(values).hasSizeLessThanOrEqualTo(40);
  }

  @Test
  void steepStepsAreNotTakenForRounding() {
    Objective stairs =
        Objective.formula(
            "0.01*x[1]^2 - x[1] + 10*tanh(1000*(x[1]-0.025)) + 10*tanh(1000*(x[1]-0.075))");
    Result result = builder.build().minimize(stairs, new double[1]);
    assertThat(result.converged()).isTrue();
    // Where 10000 sech^2(1000 (x - 0.025)) = 1 - 0.02 x.
    assertThat(result.x()[0]).isCloseTo(0.025 - Math.log(4e4) / 2000, within(1e-6));
  }

  @Test
  void kinksThatCancelAreSmooth() {
    Objective softplus = Objective.formula("max(x[1],0) + log1p(exp(-abs(x[1]))) - x[1] + x[1]^2");
    assertThat(builder.build().minimize(softplus, new double[1]).f())
        .isCloseTo(0.6375789538, within(1e-10));
  }

  @Test
  void aGradientThatIsNotWrittenIsNamed() {
    Objective.Callback none = (x, g) -> Functions.bowl(x, new double[N]);
    Objective.Callback butLast =
        (x, g) -> {
          double[] whole = new double[N];
          double f = Functions.bowl(x, whole);
          System.arraycopy(whole, 0, g, 0, N - 1);
          return f;
        };
    assertThat(solve(none, around(1, N), Status.BAD_GRADIENT).message())
        .contains("not written", "gradient[0]");
    assertThat(solve(butLast, around(1, N), Status.BAD_GRADIENT).message())
        .contains("not written", "gradient[5]");
    Objective sum = Objective.of(Functions::bowl).plus(Objective.of((x, g) -> x[0]));
    assertThat(builder.build().minimize(sum, around(1, N)).message()).contains("not written");
    builder.maxEvaluations(1);
    solve(none, around(1, N), Status.BAD_GRADIENT);
  }

  @Test
  void anEntryThatFDoesNotDependOnMayBeLeftOut() {
    Objective.Callback firstOnly =
        (x, g) -> {
          g[0] = 2 * x[0];
          return x[0] * x[0];
        };
    solve(firstOnly, around(1, N), Status.CONVERGED);
  }

  @Test
  void aFarMinimumIsNotUnbounded() {
    Objective far =
        Objective.formula("sum(i=1..n: (x[i]-1e13*(1+1/i))^2) + sum(i=1..n-1: (x[i+1]-x[i])^2)");
    Result result = builder.build().minimize(far, new double[100]);
    assertThat(result.status()).isEqualTo(Status.ROUNDING_LIMIT);
    assertThat(result.x()[99]).isCloseTo(1.01e13, within(1e9));
    solve(
        separable(x -> x * x / 0x1p201 - x, x -> x / 0x1p200 - 1), new double[1], Status.CONVERGED);
  }

  @Test
  void aNormBeyondTheRangeOfSquaresStopsNothing() {
    builder.norm(Norm.TWO).relativeGradient(1e-200);
    double[] start = new double[N];
    Arrays.fill(start, 400);
    Objective cosh = Objective.formula("sum(i=1..n: exp(x[i]) + exp(-x[i]))");
    assertThat(builder.build().minimize(cosh, start).converged()).isTrue();
    assertThat(builder.maxIterations(0).build().minimize(cosh, start).gradientNorm())
        .isCloseTo(Math.exp(400) * Math.sqrt(N), withinPercentage(1e-9));
    // Each entry is within the tolerance, and their 2-norm is not.
    Objective tiny = Objective.formula("sum(i=1..n: 1e-200*x[i])");
    assertThat(builder.tolerance(2e-200).build().minimize(tiny, start).converged()).isFalse();
  }

  @Test
  void limitedPrecisionIsNamed() {
    Objective.Callback single =
        (x, g) -> {
          float a = (float) x[0];
          float gap = (float) x[1] - a * a;
          g[0] = -400 * a * gap - 2 * (1.1f - a);
          g[1] = 200 * gap;
          return 100 * gap * gap + (1.1f - a) * (1.1f - a);
        };
    assertNamed("single precision", single);
    DoubleBinaryOperator f = (a, b) -> 100 * (b - a * a) * (b - a * a) + (1.1 - a) * (1.1 - a);
    for (double h : new double[] {1e-8, 1e-6}) {
      Objective.Callback differences =
          (x, g) -> {
            double value = f.applyAsDouble(x[0], x[1]);
            g[0] = (f.applyAsDouble(x[0] + h, x[1]) - value) / h;
            g[1] = (f.applyAsDouble(x[0], x[1] + h) - value) / h;
            return value;
          };
      assertNamed("finite differences", differences);
    }
  }

  /** By luck, a method may meet a point where the imprecise gradient is 0. */
  private void assertNamed(String cause, Objective.Callback rosenbrock) {
    Result result = builder.build().minimize(Objective.of(rosenbrock), new double[] {-1.2, 1});
    assertThat(result.x())
        .as(result.toString())
        .containsExactly(new double[] {1.1, 1.21}, within(1e-2));
    if (!result.converged()) {
      assertThat(result.status()).as(result.toString()).isEqualTo(Status.ROUNDING_LIMIT);
      assertThat(result.message()).contains("limited precision", cause);
    }
  }

  @Test
  void kinksAndJumpsAreNamed() {
    solve(
        separable(x -> Math.abs(x - 0.3), x -> x < 0.3 ? -1 : 1), around(2, N), Status.NOT_SMOOTH);
    solve(separable(x -> x * x + (x < 1 ? 5 : 0), x -> 2 * x), new double[] {2}, Status.NOT_SMOOTH);
  }

  @Test
  void aMinimumBeyondTheDomainIsNamed() {
    Result result =
        solve(
            separable(x -> x < 1 ? Double.NaN : x * x, x -> 2 * x),
            around(3, N),
            Status.DOMAIN_EDGE);
    assertThat(result.f()).isLessThan(values.get(0) / 4);
  }

  @Test
  void anExceptionArrivesIntactWithTheBestPoint() {
    var failure = new IllegalStateException("mine");
    var calls = new AtomicInteger();
    Objective failing =
        Objective.of(
            (x, g) -> {
              values.add(Functions.bowl(x, g));
              if (calls.incrementAndGet() == 7) {
                throw failure;
              }
              return values.get(values.size() - 1);
            });
    Throwable thrown = catchThrowable(() -> builder.build().minimize(failing, around(9, N)));
    assertThat(thrown).isSameAs(failure);
    Result result = Result.salvagedFrom(thrown).orElseThrow();
    assertThat(result.status()).isEqualTo(Status.ABORTED);
    assertThat(result.f()).isEqualTo(Collections.min(values.subList(0, 6)));
    assertDescribesItsPoint(result, Functions::bowl);
  }
}
