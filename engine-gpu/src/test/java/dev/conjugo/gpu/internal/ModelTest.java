package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.compiler.RandomContractions;
import dev.conjugo.kernels.internal.compiler.RandomGrids;
import dev.conjugo.kernels.internal.compiler.RandomMatrices;
import dev.conjugo.kernels.internal.compiler.RandomRecurrences;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Grids and matrices in generated kernels, against finite differences. */
@NeedsDevice
@Tag("exhaustive")
class ModelTest {
  private static final int SEEDS = Integer.getInteger("conjugo.test.seeds", 4);

  @Test
  void randomContractionsAgreeWithTheirText() {
    try (Engine engine = Engines.open("cuda", 1)) {
      for (int seed = 0; seed < Math.max(15, 4 * SEEDS); seed++) {
        new RandomContractions(seed, seed % 4 == 0 ? 400_000 : 20_000).assertRightOn(engine);
      }
    }
  }

  @Test
  void randomRecurrencesAgreeWithTheirText() {
    try (Engine engine = Engines.open("cuda", 1)) {
      for (int seed = 0; seed < Math.max(6, 2 * SEEDS); seed++) {
        new RandomRecurrences(seed).assertRightOn(engine);
      }
    }
  }

  @Test
  void randomGridsAndPatternsAreRight() {
    try (Engine engine = Engines.open("cuda", 1)) {
      for (int seed = 0; seed < 2 * SEEDS; seed++) {
        RandomGrids.sample(seed).assertRightOn(engine);
        RandomMatrices.sample(2 * seed).assertRightOn(engine);
        RandomMatrices.sample(2 * seed + 1).assertRightOn(engine);
      }
    }
  }
}
