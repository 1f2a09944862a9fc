package dev.conjugo.cli.internal;

import static dev.conjugo.cli.internal.Run.conjugo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What docs/methods.md and docs/auto.md promise about stopping, through the command. */
class StoppingTest {
  /** Each row has a formula, options, a status, f and a remark. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          (a*0.001 - 0.0002)^2*1e6 over a                      |                        | converged         | 0    | next to nothing
          1e-21*((a - 3)^4 + (a - 3)^2) over a                 |                        | converged         | 0    |
          MEAN                                                 | --method pkt           | converged         | 0    |
          MEAN                                                 | --method bfgs-cg --lower -9 --l1 1e-30 | converged | 0 |
          MEAN                                                 | --norm 2               | converged         | 0    |
          MEAN                                                 | --tolerance 1e-6       | converged         |      | start already passed
          MEAN                                                 | --preset andrei        | converged         |      | start already passed
          MEAN                                                 | --max-iterations 0     | max-iterations    |      | may yet fall
          CHAIN                                                | --method pkt --tolerance 0.1 | converged   |      | much seems left
          (a*b - 1)^2 over a, b                                |                        | converged         | 0    |
          (a*b - 1)^2 over a, b                                | --tolerance 1e-6       | converged         | 0    |
          (a*b - 1)^2 over a, b                                | --time-limit 0         | time-limit        | 1    |
          (a*b - 1)^2 over a, b                                | --time-limit 0 --tolerance 1e-6 | time-limit | 1  |
          sum(i=1..300: (u[i]^2 - 1)^2) over u[300]            | --method lbfgs         | converged         | 0    |
          sum(i=1..300: (u[i]^2 - 1)^2) over u[300]            | --tolerance 1e-6       | converged         | 300  | start already passed
          softplus(-a) + softplus(-2*a) over a                 |                        | converged         | 0    | running away
          (a - b)^2/2 - a + 0.9999999*b over a, b              |                        | converged         | -0.5 | drifts
          (a - b)^2/2 - a + 0.9*b over a, b                    |                        | unbounded         |      |
          1e-4/(a - 1)^2 + (a - 9)^2/64 over a                 | --method lbfgs         | converged         | 1.034946 |
          CHAIN                                                | --method pkt --target 0.1 | target-reached |      |
          CHAIN                                                | --method pkt --relative-gradient 0.1 | relative-gradient | |
          CHAIN                                                | --method pkt --relative-change 0.01 | small-change | |
          CHAIN                                                | --method pkt --max-evaluations 9 | max-evaluations | |
          log(a - 1) over a <= 0                               |                        | not-finite        |      |
          1e30*sum(i=1..9: exp(u[i]) - (3 + sin(i))*u[i]) over u[9] |                        | rounding-limit    |      | as exact as rounding allows
          abs(a - 1/3) + abs(a + b - 1/7)/3 + b^2 over a, b    | --method lbfgs         | not-smooth        |      |
          (a + 1)^1.5 + a over a                               | --method lbfgs         | domain-edge       |      |
          """)
  void theVerdictIsAsPromised(
      String formula, String options, String status, Double f, String remark) {
    JsonObject result =
        conjugo("solve --json " + (options == null ? "" : options) + " --formula", written(formula))
            .json(status.equals("converged") ? 0 : 1);
    assertThat(result.get("status").getAsString()).isEqualTo(status);
    assertThat(result.get("message").getAsString()).contains(remark == null ? "" : remark);
    if (f != null) {
      double size =
          Math.abs(
              Minimizer.builder()
                  .maxIterations(0)
                  .build()
                  .minimize(Objective.formula(written(formula)))
                  .f());
      assertThat(result.get("f").getAsDouble()).isCloseTo(f, within(f == 0 ? 1e-10 * size : 1e-6));
    }
    if (options == null) {
      Result inJava = Minimizer.builder().build().minimize(Objective.formula(written(formula)));
      assertThat(result.get("evaluations").getAsLong()).isEqualTo(inJava.evaluations());
      assertThat(result.get("message").getAsString()).startsWith(inJava.message());
    }
  }

  @Test
  void anApplicationWithoutAToleranceGetsTheDefaultTest() {
    assertThat(conjugo("solve torsion -n 400").out()).contains("next to nothing");
    assertThat(conjugo("solve mesh -n 400").out()).contains("tolerance of 1e-8.");
  }

  @Test
  void infinityNeedsNoValue(@TempDir Path folder) throws IOException {
    String pulled = "sum(i=1..3: (v[i] - 4*(-1)^(i + 1))^2) over v[3] ";
    Path lower = Files.writeString(folder.resolve("lo.txt"), "5\n-inf\n0\n");
    assertThat(f("--formula", pulled + "<= hi where hi(i) = if(i == 1, 0, inf)")).isEqualTo(16);
    assertThat(f("--set", "hi=inf", "--formula", pulled + "<= hi")).isZero();
    assertThat(f("--set", "inf=3", "--formula", pulled + "<= hi where hi = inf")).isEqualTo(2);
    assertThat(f("--data", "lo=" + lower, "--formula", pulled + ">= lo")).isEqualTo(1);
    assertThat(f("--start", "3", "--formula", "a + if(a > 0, 1/a, inf) over a"))
        .isCloseTo(2, within(1e-12));
    conjugo("solve --data lo=" + lower + " --formula", "lo[1] + " + pulled + ">= lo")
        .assertRefused("'-inf'");
  }

  private static double f(Object... arguments) {
    return conjugo("solve --json", arguments).json(0).get("f").getAsDouble();
  }

  private static String written(String formula) {
    return formula
        .replace("MEAN", "sum(i=1..300: (2 + cos(i))*(u[i] - sin(i))^2)/1e9 over u[300]")
        .replace("CHAIN", "sum(i=2..500: (u[i] - u[i-1])^2) + (u[1] - 1)^2 over u[500]");
  }
}
