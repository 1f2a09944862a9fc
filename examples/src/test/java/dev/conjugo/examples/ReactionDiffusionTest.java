package dev.conjugo.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class ReactionDiffusionTest {
  /** The front moves by its curvature, so the area falls at the rate 2 pi width^2. */
  @Test
  void theDiscLosesAreaAtTheRateOfCurvatureFlow() {
    ReactionDiffusion.State end = ReactionDiffusion.run(80, 120);
    double lost = Math.PI * Math.pow(ReactionDiffusion.RADIUS, 2) - end.area();
    double expected = 2 * Math.PI * Math.pow(ReactionDiffusion.WIDTH, 2) * end.time();
    assertThat(lost).isCloseTo(expected, within(0.08 * expected));
  }
}
