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
  void aSumOfFormulasIsAFormula() {
    Objective sum = Objective.formula("sum(i=1..n: i*x[i]^2)").plus(PAIRS);
    Result result = Minimizer.builder().build().minimize(sum, new double[1000]);
    assertThat(result.iterations()).isOne();
    assertThat(result.x()[999]).isCloseTo(6 / 1001.0, within(1e-12));
  }

  @Test
  void eachFormulaKeepsItsOwnValuesAndDefinitions() {
    Objective first =
        Objective.formula("sum(i=1..n: w*(x[i] - y[i])^2) + c*u where c = 1")
            .with("w", 1)
            .with("y", new double[] {1, 2});
    Objective second =
        Objective.formula("sum(i=1..n: w*(x[i] - y[i])^2) + c*u where c = 10")
            .with("w", 3)
            .with("y", new double[] {5, 6});
    Result result =
        Minimizer.builder().build().minimize(first.plus(second).with("u", 2), new double[2]);
    assertThat(result.x()).containsExactly(new double[] {4, 5}, within(1e-9));
    assertThat(result.f()).isCloseTo(2 * (9 + 3) + 22, within(1e-9));
  }

  @Test
  void aNameMayBeANumberInOneAndAnArrayInTheOther() {
    Objective sum =
        Objective.formula("(x[1] - y)^2")
            .with("y", 1)
            .plus(Objective.formula("(x[1] - y[1])^2").with("y", new double[] {3}));
    assertThat(Minimizer.builder().build().minimize(sum, new double[1]).x()[0])
        .isCloseTo(2, within(1e-9));
  }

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
