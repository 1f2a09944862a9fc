package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Limits and cancellation act within planning, set-ups and Newton steps. */
class StoppingMidwayTest {
  /** Written out, so that planning takes long. */
  private static final String PEAKS =
      IntStream.range(0, 900)
          .mapToObj(
              k -> "x[%s]*exp(-(r/100 - x[%s])^2/%s)".formatted(k % 90 + 1, k / 10 + 1, k + 1))
          .collect(Collectors.joining(" + ", "sum(r=1..1000: (", ")^2)"));

  @Test
  void longPlanningIsStoppedAndGivesBackTheStart() {
    double[] start = Functions.around(1.5, 90);
    var cancellation = new Cancellation();
    cancellation.cancel();
    Result cancelled =
        Minimizer.builder()
            .cancellation(cancellation)
            .build()
            .minimize(Objective.formula(PEAKS), start);
    Result late =
        Minimizer.builder()
            .timeLimit(Duration.ZERO)
            .build()
            .minimize(Objective.formula(PEAKS), start);

    assertThat(cancelled.status()).isEqualTo(Status.CANCELLED);
    assertThat(late.status()).isEqualTo(Status.TIME_LIMIT);
    assertThat(late.evaluations()).isZero();
    assertThat(late.f()).isNaN();
    assertThat(late.x()).containsExactly(start).isNotSameAs(start);
  }

  @Test
  void aShortFormulaStillGetsItsValueAtTheStart() {
    Result late =
        Minimizer.builder()
            .timeLimit(Duration.ZERO)
            .build()
            .minimize(Objective.formula("sum(i=1..n: (x[i] - 1)^2)"), new double[50]);
    assertThat(late.f()).isEqualTo(50);
  }

  @Test
  void aResumedSolveThatIsStoppedInPlanningKeepsItsPointAndCounts(@TempDir Path folder) {
    Objective mesh = Objective.formula("sum(k=1..3e6: (x[mod(k*k, n) + 1] - sin(k))^4)");
    Path file = folder.resolve("run");
    Minimizer.Builder plain = Minimizer.builder().method(Method.PKT);
    Result saved =
        plain.build().toBuilder()
            .checkpoint(file, 1)
            .maxIterations(2)
            .build()
            .minimize(mesh, new double[MeshSet.size(150)]);
    Result late = plain.timeLimit(Duration.ZERO).build().resume(mesh, file);
    assertThat(late.algorithm()).contains("planning was stopped");
    assertThat(late.iterations()).isEqualTo(2);
    assertThat(late.x()).containsExactly(saved.x());
  }

  /** The limit has passed when the third product is done, however fast the machine is. */
  @Test
  void thePartOfANewtonStepThatWasFoundIsUsed() {
    Duration limit = Duration.ofSeconds(2);
    var calls = new int[1];
    Objective slow =
        Objective.of(
            (x, g) -> {
              if (++calls[0] == 4) {
                Thread.sleep(limit.toMillis());
              }
              double f = 0;
              for (int i = 0; i < x.length; i++) {
                f += Math.pow(x[i] - 1, 2) / Math.pow(i + 1, 0.9);
                g[i] = 2 * (x[i] - 1) / Math.pow(i + 1, 0.9);
              }
              return f;
            });
    Minimizer.Builder newton = Minimizer.builder().method(Method.NEWTON_CG).backend("scalar");
    Result result = newton.timeLimit(limit).build().minimize(slow, new double[1000]);
    assertThat(result.status()).isEqualTo(Status.TIME_LIMIT);
    assertThat(result.iterations()).isZero();
    assertThat(result.x()[0]).isGreaterThan(0.5);
  }
}
