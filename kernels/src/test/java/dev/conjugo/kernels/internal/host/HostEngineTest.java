package dev.conjugo.kernels.internal.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;
import org.junit.jupiter.api.Test;

class HostEngineTest {
  private final Engine engine = new ScalarBackend().open(1);
  private final Graph graph = new Graph();

  private double sum(Expr value, double[] x) {
    var loop = new LoopBuilder().sum(0, value).over(0, x.length);
    double[] registers = {Double.NaN};
    engine
        .compile(List.of(new Step.Sweep(List.of(loop))))
        .run(new Vector[] {engine.adopt(x)}, registers);
    return registers[0];
  }

  @Test
  void chunksAreAddedWithoutLosingSmallOnes() {
    double[] x = new double[200_000];
    x[0] = 1e30;
    x[100_000] = 3;
    x[199_999] = -1e30;
    assertThat(sum(graph.load(0, 0), x)).isEqualTo(3);
  }

  @Test
  void anInfiniteSumStaysInfinite() {
    double[] x = new double[200_000];
    x[5] = Double.NEGATIVE_INFINITY;
    assertThat(sum(graph.load(0, 0), x)).isEqualTo(Double.NEGATIVE_INFINITY);
  }

  @Test
  void runsAVeryDeepLoop() {
    Expr x = graph.load(0, 0);
    Expr total = x;
    for (int i = 0; i < 150_000; i++) {
      total = total.plus(x);
    }
    assertThat(sum(total, new double[] {1})).isEqualTo(150_001);
    assertThat(sum(total, new double[] {1, 2, 3})).isEqualTo(6 * 150_001);
  }

  @Test
  void runsALoopWithVeryManyValuesAliveAtOnce() {
    int count = 30_000;
    Expr x = graph.load(0, 0);
    Expr up = x;
    Expr down = x;
    for (int i = 1; i <= count; i++) {
      up = up.plus(x.plus(i));
      down = down.plus(x.plus(count + 1 - i));
    }
    assertThat(sum(up.plus(down), new double[21])).isEqualTo(21.0 * count * (count + 1));
  }

  @Test
  void loopsThatDifferOnlyInNumbersShareABody() {
    Body body = body(graph.load(3, 7).times(graph.register(1).plus(2)), 10);
    assertThat(body(graph.load(0, -500).times(2.5), 99)).isEqualTo(body).hasSameHashCodeAs(body);
    assertThat(body(graph.load(0, -500).plus(2.5), 99)).isNotEqualTo(body);
  }

  private static Body body(Expr value, int to) {
    return new BodyBuilder(new LoopBuilder().store(9, 0, value).over(0, to), 0, true).body;
  }

  @Test
  void theNormNeitherOverflowsNorUnderflows() {
    for (double scale : new double[] {0, 0x1p-1060, 0x1p-600, 1, 0x1p1000}) {
      assertThat(engine.norm2(engine.adopt(new double[] {3 * scale, -4 * scale})))
          .isEqualTo(5 * scale);
    }
  }

  @Test
  void aRefusalSaysHowMuchMemoryAndHowToGiveIt() {
    assertThatThrownBy(() -> engine.requireMemory(4000L << 30))
        .isInstanceOf(BackendException.class)
        .hasMessageMatching(".*needs 4000.0 GB.* -Xmx500\\dg .*JAVA_OPTS=-Xmx500\\dg.*");
    assertThatThrownBy(() -> engine.matrix(50_000)).hasMessageContaining("at most 46340 rows");
  }

  @Test
  void aFreedVectorIsGone() {
    Vector vector = engine.allocate(1000);
    engine.free(vector);
    assertThatThrownBy(() -> engine.fetch(vector)).hasMessageContaining("freed");
  }
}
