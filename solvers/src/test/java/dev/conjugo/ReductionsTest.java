package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.problems.internal.Starts;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** logsumexp and prod, short and long, against their derivatives by hand. */
class ReductionsTest {
  private record Found(double f, List<Double> gradient, List<Double> product) {}

  @ParameterizedTest
  @CsvSource({
    "1, 0",
    "5, 1e300",
    "32, -1e9",
    "33, 0",
    "500, 1e300",
    "500, -1e300",
    "500, -7e15",
    "70001, 900"
  })
  void logSumExpHasTheSoftmaxForItsGradient(int n, double offset) {
    double[] x = new Random(n).doubles(n, -30, 0).map(value -> value + offset).toArray();
    double[] v = new Random(1).doubles(n).toArray();
    double most = Arrays.stream(x).max().orElseThrow();
    double total = Arrays.stream(x).map(value -> Math.exp(value - most)).sum();
    double[] p = Arrays.stream(x).map(value -> Math.exp(value - most) / total).toArray();
    double mean = IntStream.range(0, n).mapToDouble(i -> p[i] * v[i]).sum();
    double f = most + Math.log(total);

    for (String text : List.of("logsumexp(j=1..n: x[j])", "log(sum(j=1..n: exp(x[j])))")) {
      Found found = derivatives(text, x, v);
      assertThat(found.f).isCloseTo(f, within(4 * Math.ulp(Math.max(1, Math.abs(f)))));
      for (int i = 0; i < n; i++) {
        assertThat(found.gradient.get(i)).isCloseTo(p[i], within(1e-13 * p[i]));
        assertThat(found.product.get(i)).isCloseTo(p[i] * (v[i] - mean), within(1e-13));
      }
    }
  }

  /** The manual's bound, which counts what an ulp of each term does to the value. */
  @ParameterizedTest
  @ValueSource(ints = {2, 7, 33, 100, 3000})
  void logSumExpIsWithinFourUlp(int n) {
    var random = new Random(n);
    for (int trial = 0; trial < 30; trial++) {
      double most =
          trial % 5 == 0 ? 0 : Math.scalb(random.nextDouble(-1, 1), random.nextInt(-70, 70));
      double spread = Math.scalb(1.0, random.nextInt(-5, 10));
      double[] x = random.doubles(n, trial % 2, 2).map(gap -> most - spread * gap).toArray();
      x[random.nextInt(n)] = most;
      BigDecimal others = BigDecimal.ONE.negate();
      double moved = 0;
      for (double term : x) {
        BigDecimal gap = new BigDecimal(term).subtract(new BigDecimal(most));
        double rounded = gap.doubleValue();
        BigDecimal weight = new BigDecimal(StrictMath.exp(rounded));
        others =
            others.add(weight.multiply(BigDecimal.ONE.add(gap).subtract(new BigDecimal(rounded))));
        moved += weight.doubleValue() * Math.ulp(term);
      }
      double f = most + StrictMath.log1p(others.doubleValue());
      assertThat(derivatives("logsumexp(j=1..n: x[j])", x, x).f)
          .isCloseTo(f, within(4 * (Math.ulp(f) + moved / (1 + others.doubleValue()))));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {33, 1000, 100_000})
  void aLongProductIsWithinFourUlpHoweverLargeItGetsOnTheWay(int n) {
    var random = new Random(n);
    for (int trial = 0; trial < 3; trial++) {
      double[] x = new double[n];
      BigDecimal product = BigDecimal.ONE;
      for (int i = 0; i < n; i++) {
        x[i] =
            (i < n / 2
                    ? Math.scalb(1.0, random.nextInt(900))
                    : i < n / 2 * 2 ? 1 / x[i - n / 2] : 1e200)
                * random.nextDouble(0.9, 1.103)
                * (random.nextBoolean() ? 1 : -1);
        product = product.multiply(new BigDecimal(x[i]), MathContext.DECIMAL128);
      }
      double f = product.doubleValue();
      assertThat(f).isFinite().isNotZero();
      assertThat(derivatives("prod(j=1..n: x[j])", x, x).f).isCloseTo(f, within(4 * Math.ulp(f)));
    }
  }

  /** Rows, windows and groups of very unequal length, each far from the others in size. */
  @ParameterizedTest
  @CsvSource({
    "50*i - 49, 50*i",
    "i, i + 70",
    "1, 20*i",
    "20*i, 450",
    "i^2, (i + 1)^2 - 1 + 700*floor(i/20)"
  })
  void eachInnerLogSumExpHasItsOwnShift(String first, String last) {
    double[] x = new Random(1).doubles(1200, -1e12, 1e12).toArray();
    double[] firsts = Starts.of(first + " + 0*i", 20);
    double[] lasts = Starts.of(last, 20);
    double[] gradient = new double[x.length];
    for (int i = 0; i < 20; i++) {
      gradient[
          IntStream.range((int) firsts[i] - 1, (int) lasts[i])
              .boxed()
              .max(Comparator.comparingDouble(j -> x[j]))
              .orElseThrow()]++;
    }
    double f = IntStream.range(0, x.length).mapToDouble(j -> gradient[j] * x[j]).sum();
    Found found =
        derivatives("sum(i=1..20: logsumexp(j=%s..%s: x[j]))".formatted(first, last), x, x);
    assertThat(found.f).isCloseTo(f, within(4 * Math.ulp(f)));
    assertThat(found.gradient).isEqualTo(DoubleStream.of(gradient).boxed().toList());
  }

  /** Were each risk set summed by itself, these would be too many terms. */
  @ParameterizedTest
  @ValueSource(doubles = {-5000, 0, 5000})
  void aCoxLikelihoodIsOneScan(double offset) {
    int n = 200_000;
    double[] x = DoubleStream.generate(() -> offset).limit(n).toArray();
    double logOfFactorial = IntStream.rangeClosed(1, n).mapToDouble(Math::log).sum();
    assertThat(derivatives("sum(i=1..n: log(sum(j=i..n: exp(x[j]))) - x[i])", x, x).f)
        .isCloseTo(logOfFactorial, within(1e-12 * logOfFactorial));
  }

  @ParameterizedTest
  @CsvSource({"6, 0", "6, 1", "50, 0", "50, 1", "50, 2", "50, 3"})
  void aProductHasItsDerivativesAtZerosToo(int n, int zeros) {
    double[] x =
        new Random(n).doubles(n, -2, 2).map(value -> value + Math.copySign(0.3, value)).toArray();
    double[] v = new Random(1).doubles(n).toArray();
    Arrays.fill(x, 1, 1 + zeros, 0);

    Found found = derivatives("prod(j=1..n: x[j])", x, v);

    assertThat(found.f).isCloseTo(without(x, -1, -1), within(1e-13 * Math.abs(found.f)));
    for (int i : IntStream.range(0, n).toArray()) {
      double[] terms =
          IntStream.range(0, n)
              .filter(j -> j != i)
              .mapToDouble(j -> v[j] * without(x, i, j))
              .toArray();
      assertThat(found.gradient.get(i))
          .isCloseTo(without(x, i, -1), within(1e-13 * Math.abs(without(x, i, -1))));
      assertThat(found.product.get(i))
          .isCloseTo(
              Arrays.stream(terms).sum(),
              within(1e-12 * Arrays.stream(terms).map(Math::abs).sum()));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sum(i=1..40: logsumexp(j=1..i: 0*x[1] + log(2)))  | 138.04652693715519
          x[1]*prod(j=3..2: 5) + prod(j=1..5: j)            | 121
          x[1]*logsumexp(j=1..100000: 800)                  | 811.5129254649702
          sum(i=1..3: logsumexp(j=1..40: 900*i*x[1]))       | 5411.066638362342
          sum(i=1..3: prod(j=1..i: x[1] + 1))               | 14
          """)
  void theyNestAndTakeData(String text, double f) {
    assertThat(derivatives(text, new double[] {1}, new double[] {1}).f)
        .isCloseTo(f, within(1e-13 * f));
  }

  private static double without(double[] x, int i, int j) {
    return IntStream.range(0, x.length)
        .filter(k -> k != i && k != j)
        .mapToDouble(k -> x[k])
        .reduce(1, (a, b) -> a * b);
  }

  private static Found derivatives(String text, double[] at, double[] v) {
    try (Backend backend = Backend.open("scalar")) {
      CompiledObjective f = backend.compile(Objective.formula(text), at.length);
      Vector x = backend.vector(at);
      Vector g = backend.zeros(at.length);
      Vector product = backend.zeros(at.length);
      f.hessianProduct(x, backend.vector(v), product);
      return new Found(
          f.valueAndGradient(x, g),
          DoubleStream.of(g.toArray()).boxed().toList(),
          DoubleStream.of(product.toArray()).boxed().toList());
    }
  }
}
