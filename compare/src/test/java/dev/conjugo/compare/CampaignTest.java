package dev.conjugo.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Protocol;
import dev.conjugo.Result;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CampaignTest {
  private static final TestProblem ROSENBROCK = TestProblem.builtIn("ext-rosenbrock");

  @Test
  void runsYourRuleAndYourProblemBesideTheBuiltInOnes() throws Exception {
    Objective shifted =
        Objective.of(
            (x, g) -> {
              double f = 0;
              for (int i = 0; i < x.length; i++) {
                f += (x[i] - i) * (x[i] - i);
                g[i] = 2 * (x[i] - i);
              }
              return f + x.length;
            });
    Comparison comparison =
        Campaign.builder()
            .methods(Method.PKT, Method.plain("mine", p -> Math.max(0, p.gy() / p.pp())))
            .problems(
                TestProblem.of("shifted", shifted, double[]::new), TestProblem.builtIn("booth"))
            .sizes(3, 5)
            .build()
            .run();

    assertThat(comparison.runs())
        .extracting(Run::problem, Run::n, Run::method, run -> Math.round(run.f()))
        .containsExactly(
            tuple("shifted", 3, "pkt", 3L),
            tuple("shifted", 3, "mine", 3L),
            tuple("shifted", 5, "pkt", 5L),
            tuple("shifted", 5, "mine", 5L),
            tuple("booth", 2, "pkt", 0L),
            tuple("booth", 2, "mine", 0L));
    assertThat(comparison.solved("mine")).isEqualTo(3);
  }

  @Test
  void countsAreThoseOfOnePlainSolve() throws Exception {
    Result alone =
        Minimizer.builder()
            .method(Method.JHJ)
            .protocol(Protocol.KAELO)
            .build()
            .minimize(ROSENBROCK.objective(), ROSENBROCK.start(10));
    Run run = only(rosenbrock(Method.JHJ).protocol(Protocol.KAELO));
    assertThat(tuple(run.iterations(), run.evaluations(), run.f(), run.gradientNorm()))
        .isEqualTo(tuple(alone.iterations(), alone.evaluations(), alone.f(), alone.gradientNorm()));
  }

  @Test
  void eachBudgetEndsARunUnsolved() throws Exception {
    assertThat(only(rosenbrock(Method.PKT).maxIterations(3)))
        .returns("max-iterations", Run::status)
        .returns(3L, Run::iterations)
        .returns(false, Run::solved);
    assertThat(only(rosenbrock(Method.PKT).maxEvaluations(4)).evaluations()).isEqualTo(4);
    assertThat(only(rosenbrock(Method.PKT).timeLimit(Duration.ZERO)).status())
        .isEqualTo("time-limit");
  }

  @Test
  void methodsTakeTurnsToRunFirst() throws Exception {
    List<String> heard = new ArrayList<>();
    rosenbrock(Method.PKT)
        .methods(Method.FR)
        .sizes(2, 4)
        .listener((run, done, total) -> heard.add(run.method() + " " + done + "/" + total))
        .build()
        .run();
    assertThat(heard).containsExactly("pkt 1/4", "fr 2/4", "fr 3/4", "pkt 4/4");
  }

  @Test
  void whatARuleThrowsIsRethrown() {
    RuntimeException fault = new IllegalStateException("mine");
    Method broken =
        Method.plain(
            "broken",
            p -> {
              throw fault;
            });
    assertThatThrownBy(rosenbrock(broken).build()::run).isSameAs(fault);
  }

  @Test
  void mistakesAreRefusedBeforeAnyRun() {
    assertRefused(rosenbrock(Method.PKT).sizes(10, 11), "needs even n, not n = 11");
    assertRefused(rosenbrock(Method.PKT).sizes(), "none is given");
    assertRefused(rosenbrock(Method.PKT).problems(ROSENBROCK.at(10)), "listed twice");
    assertRefused(rosenbrock(Method.PKT).tolerance(Double.NaN), "tolerance");
    assertRefused(rosenbrock(Method.BFGS).sizes(10, 1_000_000), "dense");
    assertRefused(Campaign.builder().problems(ROSENBROCK), "at least one method");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> TestProblem.of("two\nlines", ROSENBROCK.objective(), new double[2]));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ccomb", "pkt", "yhm", "nkt"})
  @Tag("exhaustive")
  void aPapersMethodSolvesAtLeast87OfTheScalableProblems(String id) throws Exception {
    Comparison comparison =
        Campaign.builder()
            .methods(Method.byId(id))
            .problems(TestProblem.scalable())
            .sizes(1200)
            .repeats(1)
            .build()
            .run();
    assertThat(comparison.runs()).hasSize(90);
    assertThat(comparison.solved(id))
        .as("%s", comparison.runs().stream().filter(run -> !run.solved()).toList())
        .isGreaterThanOrEqualTo(87);
  }

  private static void assertRefused(Campaign.Builder campaign, String reason) {
    assertThatIllegalArgumentException().isThrownBy(campaign::build).withMessageContaining(reason);
  }

  private static Campaign.Builder rosenbrock(Method method) {
    return Campaign.builder().methods(method).problems(ROSENBROCK).sizes(10);
  }

  private static Run only(Campaign.Builder campaign) throws Exception {
    List<Run> runs = campaign.build().run().runs();
    assertThat(runs).hasSize(1);
    return runs.get(0);
  }
}
