package dev.conjugo.gpu.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.Matrix;
import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every method on seeded least squares under constraints, held to conditions worked out by hand.
 */
@NeedsDevice
@Tag("exhaustive")
class ConstrainedSolveTest {
  private static final int N = 12;
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final double TOLERANCE = 1e-7;

  /**
   * The variables take turns: free, non-negative, fixed, in a narrow box, non-negative, in a wide
   * box.
   */
  private static final double[] LOWER = {-INF, 0, 0.3, -1e-3, 0, -1};

  private static final double[] UPPER = {INF, INF, 0.3, 1e-3, INF, 1};
  private static final int BARRED = 4;
  private static final double BARRIER = 0.05;

  static List<Method> methods() {
    return Method.all();
  }

  @ParameterizedTest
  @MethodSource("methods")
  void meetsTheOptimalityConditions(Method method) {
    var random = new Random(method.id().hashCode());
    double[] a = random.doubles(2 * N * N, -0.3, 0.3).toArray();
    double[] y = random.doubles(2 * N, -2, 2).toArray();
    double[] weights = random.doubles(N, -0.2, 0.5).map(w -> Math.max(0, w)).toArray();
    double[] lower = IntStream.range(0, N).mapToDouble(j -> LOWER[j % LOWER.length]).toArray();
    double[] upper = IntStream.range(0, N).mapToDouble(j -> UPPER[j % UPPER.length]).toArray();
    Objective objective =
        Objective.formula(
                "sum(r=1..2*n: (sum(j=1..n: A[r, j]*x[j]) - y[r])^2)/2 - mu*log(x[%s])"
                    .formatted(BARRED + 1))
            .with("A", Matrix.dense(2 * N, N, a))
            .with("y", y)
            .with("mu", BARRIER)
            .within(lower, upper)
            .plusL1(weights);

    Result result =
        Minimizer.builder()
            .backend("cuda")
            .method(method)
            .tolerance(TOLERANCE)
            .build()
            .minimize(objective, random.doubles(N, 0.1, 2).toArray());

    double[] x = result.x();
    double[] g = gradient(a, y, x);
    assertThat(result.converged()).as(result.toString()).isTrue();
    for (int j = 0; j < N; j++) {
      double rightward = x[j] < upper[j] ? -g[j] - (x[j] < 0 ? -1 : 1) * weights[j] : 0;
      double leftward = x[j] > lower[j] ? g[j] + (x[j] > 0 ? 1 : -1) * weights[j] : 0;
      assertThat(x[j]).isBetween(lower[j], upper[j]);
      assertThat(Math.max(rightward, leftward)).as("the fall of f").isLessThan(TOLERANCE + 1e-13);
    }
  }

  private static double[] gradient(double[] a, double[] y, double[] x) {
    double[] g = new double[N];
    g[BARRED] = -BARRIER / x[BARRED];
    for (int r = 0; r < y.length; r++) {
      double residual = -y[r];
      for (int j = 0; j < N; j++) {
        residual += a[r * N + j] * x[j];
      }
      for (int j = 0; j < N; j++) {
        g[j] += a[r * N + j] * residual;
      }
    }
    return g;
  }
}
