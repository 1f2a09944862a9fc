package dev.conjugo.bench.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class EstimateTest {
  @Test
  void theIntervalIsStudents() {
    // s = 1, and t = 4.303 at two degrees of freedom.
    assertThat(Estimate.of(9, 10, 11)).hasToString("10 ± 2.5");
    assertThat(Estimate.of(9)).hasToString("9");
  }

  @Test
  void relativeErrorsAddInQuadrature() {
    var a = new Estimate(100, 3);
    var b = new Estimate(25, 1);
    assertThat(a.over(b)).hasToString("4 ± 0.20");
    Estimate mean = Estimate.geometricMean(List.of(a, b), factor -> factor);
    assertThat(mean.error()).isBetween(1.2499, 1.2501);
    assertThat(mean.value()).isBetween(49.999, 50.001);
  }
}
