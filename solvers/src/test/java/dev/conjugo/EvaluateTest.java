package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.FormulaException;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EvaluateTest {
  private static final Objective MODEL =
      Objective.formula(
              """
    sum(r=1..rows(X): (mean[r] - y[r])^2) over w[cols(X)], b
    where mean[r] = b + sum(j=1..cols(X): X[r, j]*w[j]); total[t] = if(t == 0, 0, total[t-1] + mean[t])
    """)
          .with("X", Matrix.of(new double[][] {{1, 2}, {3, 4}, {5, 6}}));
  private static final double[] X = {10, 1, 0.5};

  /** None reads y, which has no value. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    mean[r] for r=1..rows(X) | 12.5 34.5 56.5
    X[r, j]*w[j] for r=2..3, j=1..cols(X) | 30 4 50 6
    X[r, j] for j=1..2, r=1..2 | 1 3 2 4
    mean[r]/sum(k=1..2: w[k] - 4.5) for r=1..1 | 6.25
    total[t] for t=0..3 | 0 12.5 47 103.5
    total[3] + b | 104
    if(r > 1, w[r-1], 7) for r=1..3 | 7 10 1
    2*for for for=3..4 | 6 8
    n for i=1..2 | 3 3
    b for i=1..0 | ''
    """)
  void valuesComeRowByRow(String expression, String values) {
    assertThat(MODEL.evaluate(expression, X))
        .containsExactly(
            Stream.of(values.split(" ", 0))
                .filter(word -> !word.isEmpty())
                .mapToDouble(Double::parseDouble)
                .toArray());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
    mean[r] for r=1..4 | out of range
    mean[r] | Unknown name 'r'
    y[r] for r=1..3 | Unknown name 'y'
    X[r, j] for r=1..2, j=1..r | cannot depend on another index
    b for i=1..w[1] | An unknown cannot be used here
    b for i=1..1e9, j=1..1e9 | more entries than the limit
    b for i | Expected '='
    """)
  void faultsAreNamed(String expression, String cause) {
    assertThatThrownBy(() -> MODEL.evaluate(expression, X))
        .isInstanceOf(FormulaException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aPointInPlanesIsReadInTheUsersOrder() {
    double[] x = IntStream.range(0, 1000).asDoubleStream().toArray();
    assertThat(
            Objective.formula("x[1]")
                .evaluate("x[k] + sum(i=1..n/2: x[2*i] - x[2*i-1]) for k=1..n", x))
        .containsExactly(Arrays.stream(x).map(entry -> entry + 500).toArray());
  }

  @Test
  void notEveryCategoryNeedOccur() {
    Objective effects = Objective.formula("sum(r=1..len(c): e[c[r]]^2) over e[levels(c)]");
    assertThat(effects.with("c", new int[] {2, 1}).size()).hasValue(2);
    assertThat(effects.with("c", new int[] {2, 1}, 3).evaluate("e[c[r]] for r=1..2", X))
        .containsExactly(1, 10);
    assertThatThrownBy(() -> effects.with("c", new int[] {4}, 3))
        .hasMessageContaining("from 1 to 3");
  }

  @Test
  void aPreparedSolverTakesAnotherNumberOfCategories() {
    int[] shops = {1, 2};
    Objective count = Objective.formula("(x[1] - levels(shop))^2").with("shop", shops, 3);
    try (Solver solver = Minimizer.builder().build().prepare(count, 1)) {
      assertThat(solver.minimize(new double[1]).x()[0]).isCloseTo(3, within(1e-9));
      assertThat(solver.set("shop", shops, 5).minimize(new double[1]).x()[0])
          .isCloseTo(5, within(1e-9));
      assertThatThrownBy(() -> solver.set("shop", shops, 1))
          .hasMessageContaining("must lie from 1 to 1");
    }
  }
}
