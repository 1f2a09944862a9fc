package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import org.junit.jupiter.api.Test;

class RecurrencesTest {
  private static final int SEEDS = Integer.getInteger("conjugo.test.seeds", 4);

  @Test
  void randomOnesAgreeWithTheirText() {
    try (Engine engine = Engines.open("scalar", 1)) {
      for (int seed = 0; seed < 40 * SEEDS; seed++) {
        new RandomRecurrences(seed).assertRightOn(engine);
      }
    }
  }
}
