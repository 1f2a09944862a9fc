package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The {@code over} clause. */
class UnknownsTest {
  private static final Minimizer MINIMIZER = Minimizer.builder().build();

  @Test
  void theyLieInOrderAndRowByRow() {
    Result result =
        MINIMIZER.minimize(
            Objective.formula(
                "(a - 7)^2 + sum(i=1..rows(u): sum(j=1..cols(u): (u[i, j] - 10*i - j)^2))"
                    + " + sum(k=1..2: sum(j=1..2: (w[k, 1, j] - n*k - j)^2)) over a, u[2, q], w[2, 1, 2] where q = 3"));

    assertThat(result.x())
        .containsExactly(new double[] {7, 11, 12, 13, 21, 22, 23, 12, 13, 23, 24}, within(1e-9));
    assertThat(result.unknowns())
        .contains(new Unknown("u", 1, List.of(2, 3)), new Unknown("a", 0, List.of()));
    assertThat(result.value("a")).isCloseTo(7, within(1e-9));
    assertThat(result.values("w")).hasSize(4);
    assertThatThrownBy(() -> result.value("b")).hasMessageContaining("a, u, w");
  }

  /** The free minimum is (-3, -1, 1, 3), and the data are (-1, 0, 2, 1). */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          u[2, 2] >= 0                             | 0 0 1 3
          0 >= u[2, 2]                             | -3 -1 0 0
          -2 <= u[2, 2] <= 2                       | -2 -1 1 2
          2 >= u[2, 2] >= -inf                     | -3 -1 1 2
          floor_ <= u[2, 2]                        | -1 0 2 3
          u[2, 2] <= floor_ - 1                    | -3 -1 1 0
          u[2, 2] >= floor_[2, 2]                  | -1 0 2 3
          u[2, 2] >= floor_[3]                     | 2 2 2 3
          u[2, 2] >= s where s(i, j) = 2*j - i     | 1 3 1 3
          """)
  void aBoundIsANumberOrHasTheUnknownsShape(String clause, String expected) {
    Objective objective =
        Objective.formula("sum(i=1..2: sum(j=1..2: (u[i, j] - 4*i - 2*j + 9)^2)) over " + clause);
    if (clause.contains("floor_")) {
      objective = objective.with("floor_", Matrix.dense(2, 2, new double[] {-1, 0, 2, 1}));
    }
    assertThat(MINIMIZER.minimize(objective).x())
        .containsExactly(
            Arrays.stream(expected.split(" ", 0)).mapToDouble(Double::parseDouble).toArray(),
            within(1e-9));
  }

  @Test
  void aStartByNameChoosesTheMinimum() {
    Objective wells =
        Objective.formula("(a^2 - 1)^2 + sum(i=1..2: (v[i]^2 - 4)^2) over a, least <= v[2]")
            .with("least", -9);

    Result result =
        MINIMIZER.minimize(wells.startingAt("a", -0.9).startingAt("v", new double[] {3, -3}));

    assertThat(result.x()).containsExactly(new double[] {-1, 2, -2}, within(1e-9));
    assertThatThrownBy(() -> wells.startingAt("v", new double[3]).start(3))
        .hasMessageContaining("3 entries, not 2");
  }

  @Test
  void xMayBeAnUnknownOrDataOrAllOfThem() {
    assertThat(MINIMIZER.minimize(Objective.formula("(1 - x)^2 + 100*(y - x^2)^2 over x, y")).x())
        .containsExactly(new double[] {1, 1}, within(1e-8));
    Objective line =
        Objective.formula("sum(k=1..2: (a*x[k] - 6*k)^2) over a").with("x", new double[] {2, 4});
    assertThat(MINIMIZER.minimize(line).value("a")).isCloseTo(3, within(1e-9));
    assertThat(
            MINIMIZER.minimize(Objective.formula("sum(i=1..n: (x[i] - i)^2) over a, b")).value("b"))
        .isCloseTo(2, within(1e-9));
  }

  @Test
  void aSumKeepsTheNamesAndTheBounds() {
    Objective fit = Objective.formula("(a - 2)^2 + (b + p)^2 over a, b >= 0 where p = 1");
    for (Objective ridge :
        List.of(
            Objective.formula("sum(i=1..n: x[i]^2)"),
            Objective.formula("a^2 + p*b^2 where p = 3"),
            Objective.formula("a^2 over a, b >= 0"),
            Objective.formula("c^2 over c, d"),
            Objective.ofValue(x -> x[0] * x[0]))) {
      Result result = MINIMIZER.minimize(fit.plus(ridge));
      assertThat(result.value("a")).isCloseTo(1, within(1e-6));
      assertThat(result.value("b")).isZero();
    }
  }

  @Test
  void aGridTakesThePathOfTheHandPackedOneToTheBit() {
    String energy =
        "sum(i=1..39: sum(j=1..49: (U(i+1, j) - U(i, j))^2 + (U(i, j+1) - U(i, j))^2 + (U(i, j) - i*j/900)^4/9))";
    Objective named = Objective.formula(energy + " over u[40, 50] where U(i, j) = u[i, j]");
    Objective packed = Objective.formula(energy + " where U(i, j) = x[j + (i - 1)*50]");

    assertThat(MINIMIZER.explain(named, 2000).path()).isEqualTo("fused");
    assertThat(MINIMIZER.minimize(named).x())
        .isEqualTo(MINIMIZER.minimize(packed, new double[2000]).x());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          u[1, 3]^2 over u[2, 2]             | the columns of u run from 1 to 2
          u[1, 1, 1]^2 over u[2, 2]          | takes 2 indices
          a[1]^2 over a                      | takes no index
          a^2 over a, a                      | declared twice
          a^2 over a > 0                     | with <= or with >=
          a^2 + b^2 over a, 0 <= b <= a      | cannot depend on an unknown
          a^2 over a where a = 1             | both an unknown and a definition
          a^2 where p = 1 over a             | comes before 'where'
          a^2 over 2*a                       | Expected an unknown
          a^2 over a, exp                    | part of the language
          u[1]^2 over u[2.5]                 | not a whole number
          u[1, 1]^2 over u[1e5, 1e5]         | limit
          a^2 over 2 <= a <= 1               | No number lies within
          """)
  void aMistakeIsNamed(String formula, String cause) {
    assertThatThrownBy(() -> MINIMIZER.minimize(Objective.formula(formula)))
        .hasMessageContaining(cause);
  }

  @Test
  void aReleasedFormulaKeepsItsOwnMeaningsOfTheNewNames() {
    Objective own =
        Objective.formula(
                "over*x[1] + erf(2) + prod(3, 4) + pow[1] + logsumexp + sum(sinh=1..2: sinh) + inf"
                    + " where erf(t) = 10*t; prod(a, b) = a - b; logsumexp = 100")
            .with("over", 5)
            .with("inf", 0.5)
            .with("pow", new double[] {1000});
    Objective sum = own.plus(Objective.formula("prod(j=1..2: 3) + erf(0*x[1]) + pow(2, 2)"));

    assertThat(Functions.evaluate(own, new double[] {1}, new double[1])).isEqualTo(1127.5);
    assertThat(Functions.evaluate(sum, new double[] {1}, new double[1])).isEqualTo(1140.5);
  }

  @Test
  void aValueReplacesADefinition() {
    Objective objective =
        Objective.formula("sum(i=1..p: (u[i] - p)^2) over u[p] where p = 2").with("p", 3);
    assertThat(MINIMIZER.minimize(objective).x())
        .containsExactly(new double[] {3, 3, 3}, within(1e-9));
  }
}
