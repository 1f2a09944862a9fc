package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** By default, a formula of any size does not converge to a saddle. */
class SaddleTest {
  /** The matrix has rank 2, so the minimum is 0. */
  private static final String FACTORS =
      "sum(i=1..70: sum(j=1..60: (sum(k=1..2: U[i, k]*V[j, k]) - 2 - sin(i) - (1 + cos(i*i))*(1 + sin(j*j)))^2)) over U[70, 2], V[60, 2]";

  private static final Minimizer DEFAULTS = Minimizer.builder().build();

  @ParameterizedTest
  @CsvSource({
    "auto, 0",
    "auto, 0.5",
    "pkt, 0",
    "pkt, 0.5",
    "bfgs-cg, 0",
    "lbfgs, 0.5",
    "newton-cg, 0.5"
  })
  void aFactorisationLeavesZeroAndEqualEntries(String method, double entry) {
    Minimizer minimizer = Minimizer.builder().method(Method.byId(method)).build();
    double[] start = new double[260];
    Arrays.fill(start, entry);
    Result result = minimizer.minimize(Objective.formula(FACTORS), start);
    assertThat(result.status()).as(result.toString()).isEqualTo(Status.CONVERGED);
    assertThat(result.f()).isLessThan(1e-7);
    assertThat(
            minimizer.toBuilder()
                .threads(1)
                .build()
                .minimize(Objective.formula(FACTORS), start)
                .x())
        .containsExactly(result.x());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(i=1..101: sum(j=1..100: (u[i]*v[j] - 1)^2)) over u[101], v[100]",
        "sum(i=1..101: sum(j=1..100: (u[i]*v[j] - 1)^2)) over u[101] >= 0, v[100] >= 0",
        "sum(i=1..110: (u[i]*v[i]*w[i] - 1)^2) over u[110], v[110], w[110]",
        "(a*b*c - 1)^2 over a, b, c",
        "sum(i=1..500: (u[i]^2 - 1)^2) over u[500]",
        "sum(i=1..500: (u[i]^2 - 1)^2) + 9*sum(i=2..500: (u[i]^2 - u[i-1]^2)^2) over u[500]",
        // One variable stays on a ridge while the others descend.
        "sum(i=1..500: (u[i]^2 - 1)^2 + if(i == 77, 0, (u[i] - 1)^2)) over u[500]",
        "1 + 1e-15*sum(i=1..500: (u[i]^2 - 1)^2) - 1 over u[500]",
        "sum(r=1..20: (sum(k=1..80: c[k]*tanh(a[k]*r/10 + b[k])) - tanh(r/10))^2) over a[80], b[80], c[80]"
      })
  void theDefaultStartIsLeftForAMinimum(String formula) {
    Result result = DEFAULTS.minimize(Objective.formula(formula));
    assertThat(result.status()).as(result.toString()).isEqualTo(Status.CONVERGED);
    assertThat(result.iterations()).isPositive();
    assertThat(result.f()).isLessThan(1e-7);
  }

  /** The least eigenvalue at 0 is h^2 (2 pi^2 - c), a tiny share of the largest. */
  @ParameterizedTest
  @CsvSource({"19, false", "21, true"})
  void aGridBucklesJustAboveTheCriticalLoad(double c, boolean buckles) {
    Objective plate =
        Objective.formula(
            """
            sum(i=0..p: sum(j=0..p: (z(i+1, j) - z(i, j))^2 + (z(i, j+1) - z(i, j))^2 + h^2*(z(i, j)^4 - c*z(i, j)^2)))
            over u[p, p] where p = 200; h = 1/(p + 1); z(i, j) = if(i >= 1 and i <= p and j >= 1 and j <= p, u[i, j], 0)
            """);
    Result result = DEFAULTS.minimize(plate.with("c", c));
    assertThat(result.converged()).isTrue();
    // One mode gives -(c - 2 pi^2)^2/9.
    assertThat(result.f()).isCloseTo(buckles ? -0.177 : 0, within(0.002));
  }

  @Test
  void aVariableThatIsNotReadStays() {
    Result result =
        DEFAULTS.minimize(Objective.formula("sum(i=1..300: (x[i]^2 - 1)^2)"), new double[301]);
    assertThat(result.f()).isLessThan(1e-9);
    assertThat(result.x()[300]).isZero();
  }

  @Test
  void aPenaltyMakesZeroAMinimum() {
    Result result = DEFAULTS.minimize(Objective.formula(FACTORS).plusL1(1));
    assertThat(result.converged()).isTrue();
    assertThat(result.x()).containsOnly(0);
  }

  @Test
  void aToleranceOrACallbackStopsAtTheStartWithARemark() {
    Result asked = Minimizer.builder().tolerance(1e-6).build().minimize(Objective.formula(FACTORS));
    assertThat(asked.evaluations()).isEqualTo(1);
    assertThat(asked.message()).contains("The start already passed");

    Objective well =
        Objective.of(
            (x, g) -> {
              g[0] = -Math.sin(x[0]);
              return Math.cos(x[0]);
            });
    assertThat(DEFAULTS.minimize(well, new double[1]).message()).contains("saddle or a maximum");
  }

  @ParameterizedTest
  @ValueSource(strings = {"(a*b - 1)^2 over a, b", FACTORS})
  void aLimitThatCutsOffTheCheckIsTheVerdict(String formula) {
    Minimizer.Builder hurried = Minimizer.builder().timeLimit(Duration.ZERO);
    assertThat(hurried.build().minimize(Objective.formula(formula)).status())
        .isEqualTo(Status.TIME_LIMIT);
    assertThat(
            Minimizer.builder()
                .maxIterations(0)
                .build()
                .minimize(Objective.formula(formula))
                .status())
        .isEqualTo(Status.MAX_ITERATIONS);
  }

  @Test
  void aCheckpointAtTheSaddleResumesToTheSameBits(@TempDir Path folder) {
    Objective f = Objective.formula(FACTORS);
    Path file = folder.resolve("run");
    Minimizer.builder().checkpoint(file, 1).maxIterations(0).build().minimize(f);
    assertThat(DEFAULTS.resume(f, file).x()).containsExactly(DEFAULTS.minimize(f).x());
  }
}
