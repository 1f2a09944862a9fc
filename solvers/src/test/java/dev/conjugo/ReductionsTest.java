package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** logsumexp and prod, short and long, against their derivatives by hand. */
class ReductionsTest {
  private record Found(double f, List<Double> gradient, List<Double> product) {}

  @ParameterizedTest
  @CsvSource({"1, 0", "5, 1e300", "32, -1e9", "33, 0", "500, 7e5", "500, -7e5", "500, 900"})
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
