package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.FormulaException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OperatorTest {
  private static final Minimizer DEFAULT = Minimizer.builder().build();
  private static final int ROWS = 70;
  private static final int COLS = 40;
  private static final double[] ENTRIES = new Random(1).doubles(ROWS * COLS, -1, 1).toArray();
  private static final String FIT =
      "sum(r=1..rows(A): softplus(sum(j=1..n: A[r, j]*x[j]) - r/70)) + sum(j=1..n: x[j]^2)";

  private static void multiply(double[] x, double[] y) {
    Arrays.setAll(
        y, r -> IntStream.range(0, COLS).mapToDouble(j -> ENTRIES[r * COLS + j] * x[j]).sum());
  }

  private static void multiplyTransposed(double[] y, double[] x) {
    Arrays.setAll(
        x, j -> IntStream.range(0, ROWS).mapToDouble(r -> ENTRIES[r * COLS + j] * y[r]).sum());
  }

  private static Objective with(String formula, BiConsumer<double[], double[]> transposed) {
    return Objective.formula(formula)
        .with("A", Matrix.operator(ROWS, COLS, OperatorTest::multiply, transposed));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        FIT,
        "sum(j=1..40: (sum(r=1..70: A[r, j]*u[r]) - j)^2) + sum(r=1..70: cosh(u[r])) over u[70]",
        "sum(r=1..70: sum(k=1..3: (sum(j=1..40: A[r, j]*tanh(W[j, k])) - k/9)^2)) over W[40, 3]",
        "sum(r=1..70: sum(j=1..40: r*A[r, j]*u[j])) + sum(j=1..40: u[j]^2) + sum(j=2..30: A[3, j]*u[j])^2 over u[40]",
        "sum(r=2..5: (u[r] - sum(j=1..40: A[r, j]*j))^2) + u[1]^2 over u[5]",
        "sum(j=1..40: (sum(r=1..70: A[r, j]*sum(k=1..40: A[r, k]*u[k])) - 1)^2) over u[40]"
      })
  void itStandsWhereAMatrixDoes(String formula) {
    Objective dense = Objective.formula(formula).with("A", Matrix.dense(ROWS, COLS, ENTRIES));
    double[] start = new double[dense.size().orElseThrow()];
    Result result = DEFAULT.minimize(with(formula, OperatorTest::multiplyTransposed), start);
    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.x()).containsExactly(DEFAULT.minimize(dense, start).x(), within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "A[1, 2]*x[1]^2",
        "sum(j=1..n: A[j, j]*x[j]^2)",
        "sum(r=1..70: sum(j=1..n: exp(A[r, j]*x[j])))",
        "sum(r=1..n: sum(j=1..r: A[r, j]*x[j])^2)"
      })
  void itsEntriesCannotBeRead(String formula) {
    assertThatThrownBy(
            () ->
                DEFAULT.minimize(with(formula, OperatorTest::multiplyTransposed), new double[COLS]))
        .isInstanceOf(FormulaException.class)
        .hasMessageContaining("An operator has no entries");
  }

  @Test
  void aWrongTransposeIsNamedByTheCheckerAndByTheSolve() {
    Objective wrong =
        with(
            FIT,
            (y, x) -> {
              multiplyTransposed(y, x);
              x[7] *= 1.1;
            });
    double[] point = Functions.around(1, COLS);
    assertThat(GradientChecker.check(with(FIT, OperatorTest::multiplyTransposed), point).verdict())
        .isEqualTo(GradientCheck.Verdict.CONSISTENT);
    GradientCheck check = GradientChecker.check(wrong, point);
    assertThat(check.verdict()).isEqualTo(GradientCheck.Verdict.WRONG);
    assertThat(check.message()).contains("operator A are not each other's transposes");
    Result result = DEFAULT.minimize(wrong, point);
    assertThat(result.converged()).isFalse();
    assertThat(result.message()).contains("transposes");
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "pkt", "lbfgs"})
  void whatItThrowsReachesTheCallerWithTheBestPoint(String method) {
    for (int failing = 3; failing < 7; failing++) {
      var left = new AtomicInteger(failing);
      var failure = new IllegalStateException("the projector is down");
      Objective objective =
          with(
              FIT,
              (y, x) -> {
                if (left.decrementAndGet() <= 0) {
                  throw failure;
                }
                multiplyTransposed(y, x);
              });
      assertThatThrownBy(
              () ->
                  Minimizer.builder()
                      .method(Method.byId(method))
                      .build()
                      .minimize(objective, Functions.around(1, COLS)))
          .isSameAs(failure);
      Result best = Result.salvagedFrom(failure).orElseThrow();
      assertThat(best.f())
          .isCloseTo(objective.evaluate(FIT, best.x())[0], within(1e-9))
          .isLessThanOrEqualTo(objective.evaluate(FIT, Functions.around(1, COLS))[0] + 1e-9);
    }
  }

  @Test
  void itServesCheckpointsAndPreparedSolvers(@TempDir Path folder) {
    Objective objective = with(FIT, OperatorTest::multiplyTransposed);
    Path file = folder.resolve("fit.ckpt");
    Minimizer.builder()
        .maxIterations(2)
        .checkpoint(file, Duration.ofHours(1))
        .build()
        .minimize(objective, new double[COLS]);
    Result whole = DEFAULT.minimize(objective, new double[COLS]);
    assertThat(DEFAULT.resume(objective, file).x()).isEqualTo(whole.x());
    try (Solver solver = DEFAULT.prepare(objective, COLS)) {
      assertThat(solver.minimize(new double[COLS]).f()).isCloseTo(whole.f(), within(1e-9));
      assertThat(
              solver
                  .set(
                      "A",
                      Matrix.operator(
                          ROWS, COLS, (x, y) -> Arrays.fill(y, 0), (y, x) -> Arrays.fill(x, 0)))
                  .minimize(whole.x())
                  .x())
          .containsExactly(new double[COLS], within(1e-7));
    }
  }
}
