package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Multiples of abs(x[i]) in a formula are an L1 penalty. */
class WrittenPenaltyTest {
  private static final Minimizer DEFAULTS = Minimizer.builder().build();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(i=1..n: (x[i] - sin(i))^2)/2 + w*sum(j=1..n: abs(x[j]))",
        "sum(i=1..n: (x[i] - sin(i))^2 + abs(2*w*x[i]))/2",
        "sum(i=1..n: (x[i] - sin(i))^2/2 + if(i <= 100, w*abs(x[i]), 0)) - sum(j=101..n: -abs(x[j])*w)",
        "sum(i=1..20: sum(j=1..15: (u[i, j] - sin(15*(i - 1) + j))^2/2 + w*abs(u[i, j]))) over u[20, 15]"
      })
  void theAnswerIsASoftThreshold(String formula) {
    Result result = DEFAULTS.minimize(Objective.formula(formula).with("w", 0.3), new double[300]);
    double[] expected =
        IntStream.rangeClosed(1, 300)
            .mapToDouble(Math::sin)
            .map(y -> y - Math.max(-0.3, Math.min(0.3, y)))
            .toArray();
    assertThat(result.status()).isEqualTo(Status.CONVERGED);
    assertThat(result.x()).containsExactly(expected, within(1e-9));
    assertThat(result.x()[2]).isZero();
  }

  @Test
  void itAddsToAGivenPenaltyAndLeavesOtherVariablesFree() {
    Result result =
        DEFAULTS.minimize(Objective.formula("(a - 2)^2 + (b - 2)^2 + abs(b) over a, b").plusL1(1));
    assertThat(result.x()).containsExactly(new double[] {1.5, 1}, within(1e-9));
    assertThat(result.f()).isCloseTo(0.25 + 1 + 1 + 2.5, within(1e-9));
  }

  @Test
  void aKinkThatAnotherCancelsIsNoPenalty() {
    Objective logCosh =
        Objective.formula("sum(i=1..n: abs(x[i]) + log1p(exp(-2*abs(x[i]))) - x[i]/2)");
    assertThat(DEFAULTS.minimize(logCosh, new double[300]).x()[0])
        .isCloseTo(Math.log(3) / 2, within(1e-6));
  }
}
