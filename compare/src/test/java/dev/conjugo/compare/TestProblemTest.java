package dev.conjugo.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.conjugo.Objective;
import org.junit.jupiter.api.Test;

class TestProblemTest {
  private static final Objective BOWL = Objective.formula("sum(i=1..n: x[i]^2)");

  @Test
  void aStartMayBeAFormulaOrARepeatingList() {
    assertThat(TestProblem.of("bowl", BOWL, "1 - i/n").start(4))
        .containsExactly(0.75, 0.5, 0.25, 0);
    assertThat(TestProblem.of("bowl", BOWL, "(-1.2, 1)").start(3)).containsExactly(-1.2, 1, -1.2);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> TestProblem.of("bowl", BOWL, "1 +").start(3));
  }

  @Test
  void aStartIsNeverTheUsersOwnArray() {
    double[] own = {1, 2};
    TestProblem problem = TestProblem.of("bowl", BOWL, n -> own);
    problem.start(2)[0] = 7;
    assertThat(problem.perturbed(1).start(2)).containsExactly(1 + Math.sin(1), 2 + Math.sin(2));
    assertThat(own).containsExactly(1, 2);
  }

  @Test
  void onlyBuiltInProblemsAreDescribed() {
    TestProblem rosenbrock = TestProblem.builtIn("ext-rosenbrock").at(4);
    assertThat(rosenbrock.description().orElseThrow())
        .returns("blocks of 2", TestProblem.Description::structure)
        .returns("(-1.2, 1)", TestProblem.Description::start);
    assertThat(rosenbrock.usualSize()).isEmpty();
    assertThat(rosenbrock.tolerance()).isEqualTo(1e-6);
    assertThat(TestProblem.of("ext-rosenbrock", BOWL, "0").description()).isEmpty();
  }
}
