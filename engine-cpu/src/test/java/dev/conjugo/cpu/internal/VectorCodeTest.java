package dev.conjugo.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.RandomFormulas;
import dev.conjugo.kernels.internal.compiler.RandomFormulas.Sample;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.host.ScalarBackend;
import dev.conjugo.kernels.internal.numerics.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Generated code, forced on from the first call, against the interpreter. */
class VectorCodeTest {
  private static final int[] EDGES = {127, 128, 129, 257, 1023, 1025, 8191, 8192, 8199, 16_391};

  private static Engine interpreter() {
    return new ScalarBackend().open(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4, 8})
  void randomLoopsGiveTheSameBits(int lanes) {
    try (Engine simd = SimdBackend.open(3, lanes, true)) {
      for (int seed = 0; seed < 40; seed++) {
        var loop = new RandomLoop(seed, seed < 32 ? 3 + seed : 40 * (seed - 31));
        for (int length : new int[] {seed, 70 - seed, EDGES[seed % (seed < 32 ? 10 : 6)]}) {
          assertThat(Arrays.deepEquals(loop.run(simd, length), loop.run(interpreter(), length)))
              .as("seed %d, length %d", seed, length)
              .isTrue();
        }
      }
    }
  }

  @Test
  void aHugeLoopIsLeftToTheInterpreter() {
    var loop = new RandomLoop(1, 3 * SimdCompiler.MAX_SIZE);
    try (Engine simd = SimdBackend.open(2, 4, true)) {
      assertThat(Arrays.deepEquals(loop.run(simd, 700), loop.run(interpreter(), 700))).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4, 8})
  @Tag("exhaustive")
  void randomFormulasAgreeWithTheScalarBackendAtEverySmallSizeAndAtChunkEdges(int lanes) {
    int[] sizes = IntStream.concat(IntStream.rangeClosed(1, 70), IntStream.of(EDGES)).toArray();
    // Between them the three widths meet every kind of structure.
    for (int seed = lanes / 4; seed < RandomFormulas.Kind.values().length; seed += 3) {
      Sample sample = RandomFormulas.sample(seed, seed % 2 == 1);
      for (int n : sizes) {
        if (n > 1025 && (n + seed) % 4 != 0) {
          continue;
        }
        Plan plan = sample.plan(n);
        try (Engine simd = SimdBackend.open(2, lanes, true)) {
          assertThat(iterate(simd, plan, n))
              .as("%s, n = %d", sample.text(), n)
              .isEqualTo(iterate(interpreter(), plan, n));
        }
      }
    }
  }

  /** The gradient after one step of CG, then the scalars of a probe from there. */
  private static double[] iterate(Engine engine, Plan plan, int n) {
    Workspace workspace = new PlannedFormula(plan).open(engine, RandomFormulas.point(n, n));
    double step = 0.01 / (1 + workspace.evaluate().gMax());
    workspace.setDirection(new double[] {-1}, List.of(workspace.g()), step);
    workspace.probe(step);
    DirectionProducts heading = workspace.advance(step, 1, 0.5, step);
    Trial trial = workspace.probe(step / 2);
    double[] results = Arrays.copyOf(workspace.finish(workspace.g()), n + 5);
    double[] scalars = {heading.dd(), trial.f(), trial.gd(), trial.gg(), trial.gMax()};
    System.arraycopy(scalars, 0, results, n, scalars.length);
    return results;
  }
}
