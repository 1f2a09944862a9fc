package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Models from their textbook text, against values that are found by other means. */
class RecurrentModelsTest {
  private static final Minimizer DEFAULT = Minimizer.builder().build();

  private static final Objective HEAT =
      Objective.formula(
              """
    sum(i=1..m: (z(T, i) - g[i])^2)/2 + cost/2*sum(t=1..T: sum(i=1..m: u[t, i]^2))
    over u[T, m]
    where z(t, i) = if(t == 0 or i == 0 or i == m + 1, 0,
      z(t-1, i) + r*(z(t-1, i+1) - 2*z(t-1, i) + z(t-1, i-1)) + dt*u[t, i])
    """)
          .with("m", 400)
          .with("T", 40)
          .with("r", 0.4)
          .with("dt", 0.1)
          .with("cost", 0.01)
          .with("g", series(400, 1));

  private static double[] series(int count, int seed) {
    var random = new Random(seed);
    return DoubleStream.generate(random::nextGaussian).limit(count).toArray();
  }

  /** The coefficients of the sines that vanish beyond both ends, which are orthonormal. */
  private static double[] sineTransform(double[] values) {
    int m = values.length;
    return IntStream.rangeClosed(1, m)
        .mapToDouble(
            k ->
                Math.sqrt(2.0 / (m + 1))
                    * IntStream.range(0, m)
                        .mapToDouble(i -> values[i] * Math.sin(Math.PI * k * (i + 1) / (m + 1)))
                        .sum())
        .toArray();
  }

  /** Each sine decays by itself. */
  private static double leastCostOfHeating(double[] goal, int steps, double r) {
    double[] modes = sineTransform(goal);
    return IntStream.range(0, modes.length)
        .mapToDouble(
            k -> {
              double decay = 1 - 2 * r * (1 - Math.cos(Math.PI * (k + 1) / (modes.length + 1)));
              double reach =
                  IntStream.range(0, steps).mapToDouble(t -> 0.01 * Math.pow(decay, 2 * t)).sum();
              return modes[k] * modes[k] / 2 * 0.01 / (0.01 + reach);
            })
        .sum();
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "pkt", "newton-cg"})
  void theControlOfAHeatEquation(String method) {
    Result result = Minimizer.builder().method(Method.byId(method)).build().minimize(HEAT);
    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.f())
        .isCloseTo(leastCostOfHeating(series(400, 1), 40, 0.4), withinPercentage(1e-5));
  }

  @Test
  void aPreparedSolverTakesNewNumbersAndANewLength() {
    try (Solver solver = DEFAULT.prepare(HEAT, 16_000)) {
      solver.minimize(new double[16_000]);
      assertThat(solver.set("r", 0.1).set("g", series(400, 2)).minimize(new double[16_000]).f())
          .isCloseTo(leastCostOfHeating(series(400, 2), 40, 0.1), withinPercentage(1e-5));
    }
    Objective compound =
        Objective.formula("(h[T] - 64)^2 over a where h[t] = if(t <= first, a, 2*h[t-1])")
            .with("T", 4)
            .with("first", 1);
    try (Solver solver = DEFAULT.prepare(compound, 1)) {
      assertThat(solver.minimize(new double[1]).x()[0]).isCloseTo(8, within(1e-9));
      assertThat(solver.set("T", 6).minimize(new double[1]).x()[0]).isCloseTo(2, within(1e-9));
      assertThat(solver.set("first", 5).minimize(new double[1]).x()[0]).isCloseTo(32, within(1e-9));
    }
  }

  @Test
  void aResumedSolveHasTheSameBits(@TempDir Path folder) {
    Path file = folder.resolve("heat.ckpt");
    Minimizer.builder()
        .maxIterations(4)
        .checkpoint(file, Duration.ofHours(1))
        .build()
        .minimize(HEAT);
    assertThat(DEFAULT.resume(HEAT, file).x()).isEqualTo(DEFAULT.minimize(HEAT).x());
  }

  /**
   * The differences of a local level have a tridiagonal covariance, whose eigenvectors are sines.
   */
  @Test
  void theLikelihoodOfAKalmanFilter() {
    int count = 1500;
    double[] y = series(count + 1, 3);
    double[] level = series(count + 1, 4);
    Arrays.parallelPrefix(level, Double::sum);
    Arrays.setAll(y, t -> 2 * y[t] + 0.5 * level[t]);
    Result fit =
        DEFAULT.minimize(
            Objective.formula(
                    """
    sum(t=2..len(y): log(F[t]) + v[t]^2/F[t])/2
    over q >= 0, r >= 0
    where v[t] = y[t] - a[t]; F[t] = P[t] + r; K[t] = P[t]/F[t];
      a[t] = if(t == 2, y[1], a[t-1] + K[t-1]*v[t-1]);
      P[t] = if(t == 2, r, P[t-1]*(1 - K[t-1])) + q
    """)
                .with("y", y));

    double[] modes =
        sineTransform(IntStream.range(0, count).mapToDouble(t -> y[t + 1] - y[t]).toArray());
    double[] gains =
        IntStream.rangeClosed(1, count)
            .mapToDouble(k -> 2 - 2 * Math.cos(Math.PI * k / (count + 1)))
            .toArray();
    double[] variances = {1, 1};
    for (int iteration = 0; iteration < 3000; iteration++) {
      double[] sums = new double[4];
      for (int k = 0; k < count; k++) {
        double inverse = 1 / (variances[0] + variances[1] * gains[k]);
        sums[0] += modes[k] * modes[k] * inverse * inverse;
        sums[1] += inverse;
        sums[2] += gains[k] * modes[k] * modes[k] * inverse * inverse;
        sums[3] += gains[k] * inverse;
      }
      Arrays.setAll(variances, j -> variances[j] * sums[2 * j] / sums[2 * j + 1]);
    }
    double least =
        IntStream.range(0, count)
            .mapToDouble(
                k -> {
                  double variance = variances[0] + variances[1] * gains[k];
                  return (Math.log(variance) + modes[k] * modes[k] / variance) / 2;
                })
            .sum();
    assertThat(fit.converged()).as(fit.message()).isTrue();
    assertThat(fit.f()).isCloseTo(least, within(1e-8));
    assertThat(fit.x()).containsExactly(variances, within(1e-6));
  }

  /** By the forward algorithm in logarithms, against the iteration of Baum and Welch. */
  @Test
  void aHiddenMarkovModel() {
    var random = new Random(5);
    double[] y = new double[2000];
    for (int t = 0, state = 0; t < y.length; t++) {
      state = random.nextInt(8) == 0 ? random.nextInt(3) : state;
      y[t] = 2.5 * state + random.nextGaussian();
    }
    Result fit =
        DEFAULT.minimize(
            Objective.formula(
                    """
    -logsumexp(k=1..3: alpha[len(y), k])
    over L[3, 3], mu[3]
    where alpha[t, k] = -(y[t] - mu[k])^2/2
      + if(t == 1, log(1/3), logsumexp(j=1..3: alpha[t-1, j] + L[j, k] - logsumexp(l=1..3: L[j, l])))
    """)
                .with("y", y)
                .startingAt("mu", new double[] {-1, 2, 4}));

    double[] mu = {-1, 2, 4};
    double[][] moves = {{1, 1, 1}, {1, 1, 1}, {1, 1, 1}};
    double least = 0;
    for (int iteration = 0; iteration < 300; iteration++) {
      least = baumWelch(y, mu, moves);
    }
    assertThat(fit.converged()).as(fit.message()).isTrue();
    assertThat(fit.f()).isCloseTo(least, within(1e-7));
    assertThat(fit.values("mu")).containsExactly(mu, within(1e-6));
  }

  /** Improves the means and the counts of moves, and gives minus the log likelihood before that. */
  private static double baumWelch(double[] y, double[] mu, double[][] moves) {
    double[][] p =
        Stream.of(moves)
            .map(row -> Arrays.stream(row).map(count -> count / Arrays.stream(row).sum()).toArray())
            .toArray(double[][]::new);
    double[][] emitted =
        Arrays.stream(y)
            .mapToObj(
                value ->
                    Arrays.stream(mu)
                        .map(mean -> Math.exp(-(value - mean) * (value - mean) / 2))
                        .toArray())
            .toArray(double[][]::new);
    double[][] forward = new double[y.length][3];
    double[] scales = new double[y.length];
    for (int t = 0; t < y.length; t++) {
      for (int k = 0; k < 9; k++) {
        forward[t][k % 3] +=
            (t == 0 ? 1.0 / 9 : forward[t - 1][k / 3] * p[k / 3][k % 3] / scales[t - 1])
                * emitted[t][k % 3];
      }
      scales[t] = forward[t][0] + forward[t][1] + forward[t][2];
    }
    Stream.of(moves).forEach(row -> Arrays.fill(row, 0));
    double[] weights = new double[3];
    Arrays.fill(mu, 0);
    double[] backward = {1, 1, 1};
    for (int t = y.length - 1; t >= 0; t--) {
      double[] earlier = new double[3];
      for (int k = 0; k < 3; k++) {
        weights[k] += forward[t][k] / scales[t] * backward[k];
        mu[k] += forward[t][k] / scales[t] * backward[k] * y[t];
        for (int j = 0; t > 0 && j < 3; j++) {
          double share = p[j][k] * emitted[t][k] * backward[k] / scales[t];
          earlier[j] += share;
          moves[j][k] += forward[t - 1][j] / scales[t - 1] * share;
        }
      }
      backward = earlier;
    }
    Arrays.setAll(mu, k -> mu[k] / weights[k]);
    return -Arrays.stream(scales).map(Math::log).sum();
  }

  /** Diffusion over a graph, whose matrix stays sparse. */
  @Test
  void aRoundMayMultiplyByASparseMatrixOrAnOperator() {
    int m = 3000;
    Objective shifts =
        Objective.formula(
            "sum(i=1..n: (z(8, i) - i)^2) where z(t, i) = if(t == 1, x[i], sum(j=1..n: S[i, j]*z(t-1, j)))");
    double[] ones = DoubleStream.generate(() -> 1).limit(m).toArray();
    Matrix sparse =
        Matrix.csr(
            m,
            m,
            IntStream.rangeClosed(0, m).toArray(),
            IntStream.range(0, m).map(i -> (i + 1) % m).toArray(),
            ones);
    Matrix operator =
        Matrix.operator(
            m,
            m,
            (x, y) -> Arrays.setAll(y, i -> x[(i + 1) % m]),
            (y, x) -> Arrays.setAll(x, j -> y[(j + m - 1) % m]));
    for (Matrix shift : List.of(sparse, operator)) {
      assertThat(DEFAULT.minimize(shifts.with("S", shift), new double[m]).x())
          .containsExactly(
              IntStream.range(0, m).mapToDouble(j -> (j + m - 7) % m + 1).toArray(), within(1e-6));
    }
  }
}
