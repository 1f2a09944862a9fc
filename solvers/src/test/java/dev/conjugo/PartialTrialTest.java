package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Searches on a function of A x see only values and slopes, yet what they report must hold. */
class PartialTrialTest {
  private static final int ROWS = 90;
  private static final int N = 40;
  private static final double[] A = new Random(1).doubles(ROWS * N, -1, 1).toArray();
  private static final Objective FIT =
      Objective.formula("sum(r=1..rows(A): (sum(j=1..n: A[r, j]*x[j]) - r/10)^2)/2")
          .with("A", Matrix.dense(ROWS, N, A));

  @ParameterizedTest
  @ValueSource(strings = {"pkt", "hz", "lbfgs", "bfgs-cg", "auto"})
  void theResultIsThatOfItsPointWhereverTheSolveEnds(String method) {
    for (int budget : new int[] {2, 3, 4, 7, 10, 10_000}) {
      Result result =
          Minimizer.builder()
              .method(Method.byId(method))
              .maxEvaluations(budget)
              .build()
              .minimize(FIT, Functions.around(3, N));
      double[] g = new double[N];
      double f = fit(result.x(), g);
      assertThat(result.f()).isCloseTo(f, within(1e-12 * f));
      assertThat(result.gradientNorm()).isCloseTo(Functions.largest(g), within(1e-10));
      assertThat(result.converged()).isEqualTo(budget == 10_000 || Functions.largest(g) <= 1e-6);
    }
  }

  /** One exact step lands near the minimum, where A x + step A d has lost ten digits. */
  @Test
  void convergenceAfterAHugeStepRestsOnAFreshProduct() {
    double[] diagonal = new double[N * N];
    IntStream.range(0, N).forEach(j -> diagonal[j * N + j] = 0.7);
    Objective scaled =
        Objective.formula("sum(r=1..n: (sum(j=1..n: A[r, j]*x[j]) - 1)^2)/2")
            .with("A", Matrix.dense(N, N, diagonal));
    for (int power = 10; power < 60; power++) {
      double[] start = new double[N];
      Arrays.fill(start, Math.pow(1.9, power));
      Result result =
          Minimizer.builder().method(Method.PKT).tolerance(1e-9).build().minimize(scaled, start);
      assertThat(result.converged()).isTrue();
      assertThat(0.7 * (0.7 * result.x()[0] - 1))
          .as("from 1.9^%d", power)
          .isCloseTo(0, within(1e-9));
    }
  }

  private static double fit(double[] x, double[] g) {
    double f = 0;
    for (int r = 0; r < ROWS; r++) {
      double residual = -(r + 1) / 10.0;
      for (int j = 0; j < N; j++) {
        residual += A[r * N + j] * x[j];
      }
      for (int j = 0; j < N; j++) {
        g[j] += A[r * N + j] * residual;
      }
      f += residual * residual / 2;
    }
    return f;
  }
}
