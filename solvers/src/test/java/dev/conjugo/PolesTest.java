package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A step does not cross a pole that rises on both sides. */
class PolesTest {
  private static final String DISTORTION =
      """
      sum(i=1..p-1: sum(j=1..p-1: W(u[i+1,j] - u[i,j], u[i,j+1] - u[i,j], v[i+1,j] - v[i,j], v[i,j+1] - v[i,j])
        + W(u[i+1,j+1] - u[i,j+1], u[i+1,j+1] - u[i+1,j], v[i+1,j+1] - v[i,j+1], v[i+1,j+1] - v[i+1,j])))/2
      over u[p, p], v[p, p] where p = 20; W(a, b, c, d) = (a^2 + b^2 + c^2 + d^2)*(1 + 1/(a*d - b*c)^2)
      """;

  @ParameterizedTest
  @ValueSource(strings = {"auto", "lbfgs", "pkt", "newton-cg"})
  void noTriangleFlips(String method) {
    double[] start = new double[800];
    for (int i = 0; i < 20; i++) {
      for (int j = 0; j < 20; j++) {
        double radius = 20 * Math.exp(-3 * (1 - i / 20.0));
        start[20 * i + j] = radius * Math.cos(3 * j / 20.0);
        start[400 + 20 * i + j] = radius * Math.sin(3 * j / 20.0);
      }
    }
    Result result =
        Minimizer.builder()
            .method(Method.byId(method))
            .build()
            .minimize(Objective.formula(DISTORTION), start);
    assertThat(result.f()).as(result.toString()).isCloseTo(4 * 19 * 19, within(1e-6));
  }

  /** The springs would reverse the row of particles. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(i=2..n: 1e-4/(x[i] - x[i-1])^2)",
        "sum(i=2..n: 1e-4*abs(x[i] - x[i-1])^-1.5)",
        "-sum(i=2..n: 1e-3*log((x[i] - x[i-1])^2))",
        "sum(i=1..n: sum(j=1..n: if(i != j, 1e-4/(x[i] - x[j])^2, 0)))"
      })
  void particlesKeepTheirOrder(String repulsion) {
    for (Method method : List.of(Method.AUTO, Method.LBFGS)) {
      Objective f = Objective.formula(repulsion + " + sum(i=1..n: (x[i] + i)^2)");
      Result result =
          Minimizer.builder().method(method).build().minimize(f, new double[] {1, 2, 3, 4, 5, 6});
      assertThat(result.x()).as(result.toString()).isSorted();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"((exp(x[1]) - 1)/x[1] - exp(1) + 1)^2", "(x[1] - 1)^2*(9 + x[1]^2*log(x[1]^2))"})
  void aDenominatorThatVanishesHarmlesslyIsCrossed(String formula) {
    Result result =
        Minimizer.builder().build().minimize(Objective.formula(formula), new double[] {-0.7});
    assertThat(result.x()[0]).as(result.toString()).isCloseTo(1, within(1e-6));
  }
}
