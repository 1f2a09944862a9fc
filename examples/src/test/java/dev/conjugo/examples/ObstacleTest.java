package dev.conjugo.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class ObstacleTest {
  /** Outside the contact the shape is A ln(2/r). It meets the ball at the same height and slope. */
  @Test
  void theMembraneLeavesTheBallWhereTheoryHasIt() {
    double radius = 1;
    for (int k = 0; k < 100; k++) {
      radius = 1 / Math.sqrt(1 + Math.log(2 / radius));
    }
    // Within half of the grid's spacing.
    assertThat(Obstacle.contactRadius(401)).isCloseTo(radius, within(0.005));
  }
}
