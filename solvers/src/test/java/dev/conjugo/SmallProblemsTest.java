package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code auto} does with the full Hessian. */
class SmallProblemsTest {
  private static final Minimizer AUTO = Minimizer.builder().backend("scalar").build();

  @Test
  void aTinyFIsMinimisedThoughItsStartIsWithinTheDefaultTolerance() {
    Objective argon = Objective.formula("4*1.65e-21*((3.4e-10/x[1])^12 - (3.4e-10/x[1])^6)");
    double[] start = {5e-10};
    assertThat(AUTO.minimize(argon, start).x()[0])
        .isCloseTo(3.4e-10 * Math.pow(2, 1 / 6.0), within(1e-18));
  }

  @Test
  void aToleranceThatWasSetIsAllThatIsAsked() {
    Minimizer loose = AUTO.toBuilder().tolerance(1e-6).build();
    assertThat(loose.minimize(Objective.formula("1e-20*x[1]^4"), new double[] {1}).iterations())
        .isZero();
  }

  @Test
  void aSaddleIsLeft() {
    Objective fit =
        Objective.formula("sum(k=1..5: (x[1]*(1 - exp(-x[2]*k)) - 10*(1 - exp(-0.4*k)))^2)");
    assertThat(AUTO.minimize(fit, new double[2]).x())
        .containsExactly(new double[] {10, 0.4}, within(1e-7));
    Result wells = AUTO.minimize(Objective.formula("sum(i=1..n: (x[i]^2 - 1)^2)"), new double[60]);
    assertThat(wells.f()).isLessThan(1e-15);
    assertThat(wells.algorithm()).endsWith("the last steps used the full Hessian");
  }

  @Test
  void oneStepDoesNotThrowAClusterApart() {
    Objective atoms =
        Objective.formula(
            "sum(i=1..3: sum(j=i+1..4: 4*(r(i,j)^-6 - r(i,j)^-3))) where r(i,j) = sum(c=0..2: (x[3*i-c] - x[3*j-c])^2)");
    for (double t = 0.2; t < 0.7; t += 0.04) {
      assertThat(AUTO.minimize(atoms, new double[] {0, 0, 0, t, t, t, 1, 0, 0, 0, 1, 0}).f())
          .isCloseTo(-6, within(1e-10));
    }
  }

  @Test
  void theUnitsOfTheVariablesDoNotChangeThePath() {
    Objective fit = Objective.formula("sum(k=1..9: (u*x[1]*exp(-v*x[2]*k) - 3*exp(-k/4))^2)");
    Minimizer few = AUTO.toBuilder().maxIterations(5).build();
    double[] plain = few.minimize(fit.with("u", 1).with("v", 1), new double[] {9, 1}).x();
    double[] scaled =
        few.minimize(fit.with("u", 1e9).with("v", 1e-7), new double[] {9e-9, 1e7}).x();
    assertThat(new double[] {1e9 * scaled[0], 1e-7 * scaled[1]})
        .containsExactly(plain, within(1e-9));
  }

  @Test
  void nearlyAllFitsFromFarStartsFindTheirParameters() {
    assertThat(
            IntStream.range(0, 60)
                .filter(seed -> SmallFits.isSolved(seed, SmallFits.solve(seed, 4, AUTO)))
                .count())
        .isGreaterThanOrEqualTo(57);
  }

  @Test
  void aGradientThatRoundingKeepsLargeIsExplained() {
    Result result =
        AUTO.minimize(
            Objective.formula("1e20*((x[1]^2 - 2)^2 + (x[1]*x[2] - 1)^2)"), new double[] {1, 1});
    assertThat(result.x())
        .containsExactly(new double[] {Math.sqrt(2), Math.sqrt(0.5)}, within(1e-15));
    assertThat(result.status()).isEqualTo(Status.ROUNDING_LIMIT);
    assertThat(result.message()).startsWith("x is as exact as rounding allows");
  }

  @Test
  void aFullHessianThatTakesTooLongIsLeftOut() {
    Objective fit = Objective.formula("sum(r=1..m: softplus(sum(j=1..n: sin(r*j)*x[j])))");
    assertThat(AUTO.explain(fit.with("m", 300), 100).algorithm()).contains("trust region");
    assertThat(AUTO.explain(fit.with("m", 100_000), 100).algorithm()).startsWith("newton-cg");
  }

  @Test
  void refiningEndsWhereFSinksForEver() {
    Result result = AUTO.minimize(Objective.formula("exp(-x[1])"), new double[1]);
    assertThat(result.converged()).isTrue();
    assertThat(result.iterations()).isLessThan(100);
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 40})
  void aCheckpointResumesToTheSameBits(int n, @TempDir Path folder) {
    Objective flat = Objective.formula("sum(i=1..n: (x[i] - i)^4)");
    Path file = folder.resolve("run");
    Result whole = AUTO.minimize(flat, new double[n]);
    for (int stop = 1; stop < whole.iterations(); stop += 3) {
      AUTO.toBuilder()
          .maxIterations(stop)
          .checkpoint(file, 1000)
          .build()
          .minimize(flat, new double[n]);
      assertThat(AUTO.resume(flat, file).x()).as("after %d", stop).isEqualTo(whole.x());
    }
  }
}
