package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class SumTest {
  private static final Objective PAIRS =
      Objective.formula("sum(i=1..n/2: (x[2*i-1] - 3)^2 + (x[2*i] - 6)^2)");
  private static final Objective SQUARES =
      Objective.of(
          (x, gradient) -> {
            double f = 0;
            for (int i = 0; i < x.length; i++) {
              f += x[i] * x[i];
              gradient[i] = 2 * x[i];
            }
            return f;
          });

  @Test
  void aSumOfAFormulaAndCallbacksIsMinimisedAtAnySize() {
    Objective sum = SQUARES.plus(PAIRS).plus(SQUARES);
    for (int n : new int[] {2, 10_000}) {
      Result result = Minimizer.builder().build().minimize(sum, new double[n]);
      assertThat(result.f()).isCloseTo(15.0 * n, within(1e-6));
      for (int i = 0; i < n; i++) {
        assertThat(result.x()[i]).isCloseTo(1 + i % 2, within(1e-6));
      }
    }
  }
}
