package dev.conjugo.gpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Generating, targeting and caching code, none of which needs a device. */
class SourceTest {
  private static final int[] KNOWN = {50, 70, 80, 86, 90};

  @Test
  void oneTextServesEverySizeOffsetAndConstant() {
    assertThat(source(10, 3, 0.25).task().source())
        .isEqualTo(source(2_000_000_000, -77, 1e300).task().source());
  }

  @Test
  void aKnownDeviceGetsACubinAndAnUnknownOnePtx() {
    assertThat(Architecture.choose(86, KNOWN)).get().hasToString("sm_86");
    assertThat(Architecture.choose(89, KNOWN)).get().hasToString("compute_86");
    assertThat(Architecture.choose(120, KNOWN)).get().hasToString("compute_90");
    assertThat(Architecture.choose(37, KNOWN)).isEmpty();
  }

  @Test
  void theCacheDropsWhatWasUsedLongestAgo() {
    var cache = new MemoryCache(25);
    var missed = new ArrayList<String>();
    for (String source : List.of("a", "b", "a", "c", "a", "b")) {
      if (cache.find(source, "one GPU").isEmpty()) {
        missed.add(source);
        cache.keep(source, "one GPU", new byte[9]);
      }
    }
    assertThat(missed).containsExactly("a", "b", "c", "b");
    assertThat(cache.find("b", "another GPU")).isEmpty();
  }

  private static KernelSource source(int n, int offset, double weight) {
    var graph = new Graph();
    Expr value = graph.load(0, offset).times(weight).plus(graph.pick(0, n - 1));
    var loop = new LoopBuilder().store(1, 0, value).sum(0, value).over(1, n);
    var source = new KernelSource(Map.of(), false, table -> fail("No table is read"));
    assertThat(new SweepSource(List.of(loop), source).reduced()).containsExactly(0);
    return source;
  }
}
