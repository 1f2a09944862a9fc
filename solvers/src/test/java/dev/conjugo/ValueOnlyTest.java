package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ValueOnlyTest {
  private static final Minimizer MINIMIZER = Minimizer.builder().build();

  private long calls;

  private double rosenbrock(double[] x) {
    calls++;
    return 100 * Math.pow(x[1] - x[0] * x[0], 2) + Math.pow(1 - x[0], 2);
  }

  @Test
  void everyCallCountsAndTheVerdictGivesThePrecision() {
    Result result = MINIMIZER.minimize(Objective.ofValue(this::rosenbrock), new double[] {-1.2, 1});

    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.x()).containsExactly(new double[] {1, 1}, within(1e-5));
    assertThat(result.evaluations()).isEqualTo(calls);
    assertThat(result.message()).contains("from differences, and is right to about");
  }

  @ParameterizedTest
  @ValueSource(ints = {9, 10, 50, 77})
  void aBudgetIsNeverExceeded(int budget) {
    Result result =
        MINIMIZER.toBuilder()
            .maxEvaluations(budget)
            .build()
            .minimize(Objective.ofValue(this::rosenbrock), new double[] {-1.2, 1});

    assertThat(result.status()).isEqualTo(Status.MAX_EVALUATIONS);
    assertThat(calls).isEqualTo(result.evaluations()).isLessThanOrEqualTo(budget);
  }

  /** The offset rounds every difference to 0. */
  @ParameterizedTest
  @ValueSource(doubles = {1e9, 1e14, 1e20})
  void aGradientLostInRoundingIsNotConvergence(double offset) {
    Result result =
        MINIMIZER.minimize(Objective.ofValue(x -> offset + rosenbrock(x)), new double[] {-1.2, 1});

    assertThat(result.status()).as(result.message()).isEqualTo(Status.ROUNDING_LIMIT);
    assertThat(result.message()).contains("differences cannot confirm");
  }

  @Test
  void aVariableOfTinyScaleGetsAShorterStep() {
    Objective decay =
        Objective.ofValue(x -> 1e-3 * (Math.exp(1e4 * x[0]) - 2e4 * x[0]) + Math.pow(x[1] - 3, 2));

    Result result = MINIMIZER.minimize(decay, new double[2]);

    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(10 * (Math.exp(1e4 * result.x()[0]) - 2)).isCloseTo(0, within(2e-6));
  }

  @Test
  void differencesStayWithinTheBounds() {
    double[] lower = {0, 2, -1};
    double[] upper = {9, 2, 1e-9};
    Objective objective =
        Objective.ofValue(
            x -> {
              IntStream.range(0, 3).forEach(i -> assertThat(x[i]).isBetween(lower[i], upper[i]));
              return Math.pow(x[0] + 1, 2) + x[1] + Math.pow(x[2] - 1, 2);
            });

    Result result = MINIMIZER.minimize(objective.within(lower, upper), new double[] {5, 2, -1});

    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.x()).containsExactly(0, 2, 1e-9);
  }

  @Test
  void aLargeProblemIsSentToFormulas() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> MINIMIZER.minimize(Objective.ofValue(this::rosenbrock), new double[1001]))
        .withMessageContainingAll("at most 1000", "formula");
    assertThat(calls).isZero();
  }
}
