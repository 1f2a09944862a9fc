package dev.conjugo.gpu.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.Method;
import dev.conjugo.Preconditioning;
import dev.conjugo.Result;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.engine.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@NeedsDevice(standIn = true)
class MemoryPoolTest {
  private static final List<String> CALLS =
      List.of("cuMemAlloc_v2", "cuMemFree_v2", "synchronizations");
  private static final int MEGABYTE = (1 << 20) / Double.BYTES;

  @Test
  void vectorsOfSimilarLengthsShareTheirMemoryWithoutAWait() {
    try (Engine engine = Engines.open("cuda", 1)) {
      Runnable rebuilds =
          () ->
              Stream.of(1000, 1010, 990, 1100, 950, 1050)
                  .forEach(n -> engine.free(engine.allocate(n)));
      assertThat(StandIn.count(CALLS, rebuilds))
          .isEqualTo(Map.of("cuMemAlloc_v2", 2L, "cuMemFree_v2", 0L, "synchronizations", 0L));
    }
  }

  @Test
  void idleMemoryCountsAsFreeAndGivesWayOnAFullDevice() {
    StandIn.set("capacity", 10 << 20);
    try (Engine engine = Engines.open("cuda", 1)) {
      engine.free(engine.allocate(6 * MEGABYTE));
      assertThat(engine.freeBytes()).isEqualTo(10 << 20);
      assertThat(engine.allocate(9 * MEGABYTE).length()).isEqualTo(9 * MEGABYTE);
    }
  }

  @Test
  void muchIdleMemoryGoesBackToTheDriver() {
    try (Engine engine = Engines.open("cuda", 1)) {
      Vector large = engine.allocate(65 * MEGABYTE);
      engine.free(large);
      assertThat(StandIn.get("liveBytes")).isZero();
    }
  }

  @Test
  @Tag("exhaustive")
  void matchedLevelsAreRebuiltInTheMemoryOfTheLast() {
    var allocations = new ArrayList<Long>();
    var vectors = new ArrayList<Long>();
    long frees = StandIn.get("cuMemFree_v2");
    Result result =
        Headline.solveWithData(
            Headline.on("cuda", Method.LBFGS)
                .precondition(Preconditioning.AUTO)
                .tolerance(0)
                .maxIterations(45)
                .observer(
                    at -> {
                      allocations.add(StandIn.get("cuMemAlloc_v2"));
                      vectors.add(StandIn.get("cuMemsetD8Async"));
                      assertThat(StandIn.get("cuMemFree_v2")).isEqualTo(frees);
                    }),
            "design",
            10_000);
    int last = allocations.size() - 1;
    int warm = 20;
    long rebuilt = vectors.get(last) - vectors.get(warm);
    assertThat(rebuilt).as("vectors made by later rebuilds in " + result).isGreaterThan(20);
    assertThat(allocations.get(last) - allocations.get(warm)).isLessThan(rebuilt / 10);
  }
}
