package dev.conjugo.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Problem;
import java.util.Arrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The backend as users get it: interpreted at first, vector code later. */
class TieringTest {
  @Test
  @Tag("exhaustive")
  void resultsAreTheSameBitsColdOrWarmOnAnyNumberOfThreads() {
    int length = 150_001;
    var loop = new RandomLoop(1001, 25);
    double[][] cold = run(loop, 1, length);
    long deadline = System.nanoTime() + 60_000_000_000L;
    int warmRuns = 0;
    for (int i = 0; warmRuns < 5 && System.nanoTime() < deadline; i++) {
      long interpreted = TieredKernel.interpretedNanos();
      assertThat(Arrays.deepEquals(run(loop, 1 + i % 5, length), cold)).as("run %d", i).isTrue();
      warmRuns += TieredKernel.interpretedNanos() == interpreted ? 1 : 0;
    }
    assertThat(warmRuns).isEqualTo(5);
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("conjugo-"));

    long interpreted = TieredKernel.interpretedNanos();
    run(new RandomLoop(1001, 25), 2, 777);
    assertThat(TieredKernel.interpretedNanos())
        .as("another size reuses the code")
        .isEqualTo(interpreted);
  }

  private static double[][] run(RandomLoop loop, int threads, int length) {
    try (Engine engine = new SimdBackend().open(threads)) {
      return loop.run(engine, length);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ext-rosenbrock", "engval1", "raydan-2", "ext-wood"})
  @Tag("exhaustive")
  void warmKernelsAllocateNothing(String id) {
    assertThat(Warmth.settles(Catalogue.find(id))).isTrue();
  }

  @Test
  @EnabledIfSystemProperty(named = "conjugo.test.catalogue", matches = "true")
  void noKernelOfTheCatalogueAllocates() {
    assertThat(Catalogue.all()).filteredOn(Problem::scalable).allMatch(Warmth::settles);
  }
}
