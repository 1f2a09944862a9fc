package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TruncatedNewtonTest {
  private static final Minimizer NEWTON =
      Minimizer.builder().method(Method.NEWTON_CG).maxIterations(500).build();

  static Stream<String> convexFits() {
    return FitSet.names().stream()
        .filter(name -> !Set.of("outliers", "dense-curve").contains(name));
  }

  @ParameterizedTest
  @MethodSource("convexFits")
  void autoFitsDataInAFewSteps(String name) {
    int n = name.startsWith("dense") ? 201 : 1000;
    Objective fit = FitSet.objective(name, n);
    Minimizer.Builder builder = Minimizer.builder().tolerance(1e-5);
    Result result = builder.build().minimize(fit, new double[n]);
    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.algorithm())
        .startsWith(name.equals("easy") ? "lbfgs" : "newton-cg with the diagonal preconditioner");
    // Under a root, Newton's first steps would be cut short, so the plain method opens.
    boolean root = Set.of("robust", "sparsity").contains(name);
    Minimizer brief = Minimizer.builder().maxIterations(2).build();
    assertThat(brief.minimize(fit, new double[n]).algorithm())
        .startsWith(root || name.equals("easy") ? "lbfgs" : "newton-cg");
    Matcher steps = Pattern.compile("for (\\d+) of the iterations").matcher(result.algorithm());
    assertThat(root && steps.find() ? Long.parseLong(steps.group(1)) : result.iterations())
        .isLessThan(50);
    assertThat(result.f())
        .isCloseTo(
            builder.method(Method.LBFGS).build().minimize(fit, new double[n]).f(),
            withinPercentage(1e-7));
  }

  @Test
  void aCallbacksProductsAreCountedAsEvaluations() {
    var calls = new AtomicInteger();
    Objective bowl =
        Objective.of(
            (x, g) -> {
              calls.incrementAndGet();
              return Functions.bowl(x, g);
            });
    Result result = NEWTON.minimize(bowl, Functions.around(9, 50));
    assertThat(result.converged()).isTrue();
    assertThat(result.evaluations()).isEqualTo(calls.get()).isGreaterThan(2 * result.iterations());
  }

  @Test
  void leavesGroundThatCurvesDownward() {
    Result result =
        NEWTON.minimize(Objective.formula("sum(i=1..n: (x[i]^2 - i)^2)"), Functions.around(0.1, 9));
    assertThat(result.converged()).isTrue();
    assertThat(result.f()).isCloseTo(0, within(1e-12));
  }

  @Test
  void aStopInsideTheInnerIterationResumesToTheSameBits(@TempDir Path folder) {
    Objective bowl = Objective.of(Functions::bowl);
    double[] start = Functions.around(9, 50);
    Result whole = NEWTON.minimize(bowl, start);
    for (int budget = 1; budget < whole.evaluations(); budget += 2) {
      Path file = folder.resolve(budget + ".checkpoint");
      NEWTON.toBuilder()
          .maxEvaluations(budget)
          .checkpoint(file, 1000)
          .build()
          .minimize(bowl, start);
      assertThat(NEWTON.resume(bowl, file).x()).as("after %d", budget).isEqualTo(whole.x());
    }
  }
}
