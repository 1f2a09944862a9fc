package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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

  private static final String MEMBRANE =
      """
    sum(i=0..p: sum(j=0..p: (z(i+1, j) - z(i, j))^2 + (z(i, j+1) - z(i, j))^2))/2%s
    over u[p, p] where p = 150; z(i, j) = if(min(i, j) < 1 or max(i, j) > p, 0, u[i, j])
    """;

  private static Objective source(Runnable onCall) {
    return Objective.of(
        (x, gradient) -> {
          onCall.run();
          return Functions.separable(u -> -1e-4 * Math.exp(u), u -> -1e-4 * Math.exp(u))
              .evaluate(x, gradient);
        });
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.POSITIVE_INFINITY, 0.15})
  void aFormulaKeepsItsPreconditionerBesideACallback(double lid) {
    var calls = new AtomicLong();
    Minimizer minimizer = Minimizer.builder().tolerance(1e-9).build();
    Result sum =
        minimizer.minimize(
            Objective.formula(MEMBRANE.formatted(""))
                .plus(source(calls::incrementAndGet))
                .within(-1, lid));
    Result whole =
        minimizer.minimize(
            Objective.formula(MEMBRANE.formatted(" - 1e-4*sum(k=1..n: exp(u[k]))"))
                .within(-1, lid));
    assertThat(sum.converged()).as(sum.message()).isTrue();
    assertThat(sum.algorithm()).contains("multigrid");
    assertThat(sum.evaluations()).isEqualTo(calls.get()).isLessThan(lid < 1 ? 200 : 25);
    assertThat(sum.x()).containsExactly(whole.x(), within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(i=1..n: (x[i] - 1)^2)/1000",
        "sum(i=1..n: (x[i] - x[mod(7*i, n) + 1])^2)/100"
      })
  void itIsNotUsedWhereTheCallbackHasTheCurvature(String formula) {
    Objective sum =
        Objective.formula(formula)
            .plus(Objective.of(Functions.separable(u -> Math.cosh(u - 2), u -> Math.sinh(u - 2))));
    double[] start = Functions.around(1, 3000);
    assertThat(Minimizer.builder().build().minimize(sum, start).evaluations())
        .isLessThanOrEqualTo(
            Minimizer.builder()
                .method(Method.byId("lbfgs"))
                .build()
                .minimize(sum, start)
                .evaluations());
  }

  @Test
  void suchASumKeepsItsBudgetAndItsBestPoint() {
    Objective membrane = Objective.formula(MEMBRANE.formatted(""));
    for (int most = 2; most < 7; most++) {
      var left = new AtomicInteger(most);
      var failure = new IllegalStateException("no more");
      Objective sum =
          source(
                  () -> {
                    if (left.decrementAndGet() < 0) {
                      throw failure;
                    }
                  })
              .plus(membrane);
      assertThat(
              Minimizer.builder()
                  .tolerance(1e-14)
                  .maxEvaluations(most)
                  .build()
                  .minimize(sum)
                  .evaluations())
          .isEqualTo(most);
      left.set(most);
      assertThatThrownBy(() -> Minimizer.builder().tolerance(1e-14).build().minimize(sum))
          .isSameAs(failure);
      Result best = Result.salvagedFrom(failure).orElseThrow();
      assertThat(best.f())
          .isCloseTo(
              Functions.evaluate(membrane.plus(source(() -> {})), best.x(), new double[22_500]),
              within(1e-11));
    }
  }
}
