package dev.conjugo.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.Backend;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OwnIterationTest {
  @ParameterizedTest
  @ValueSource(strings = {"scalar", "auto"})
  void theForcesOnEachBeadBalance(String name) {
    try (Backend backend = Backend.open(name)) {
      double[] u = OwnIteration.solve(backend, 5000).toArray();
      for (int i = 1; i + 1 < u.length; i++) {
        assertThat(2 * u[i] - u[i - 1] - u[i + 1] + Math.sinh(u[i]))
            .isCloseTo(Math.sin(i + 1), within(2e-11));
      }
    }
  }
}
