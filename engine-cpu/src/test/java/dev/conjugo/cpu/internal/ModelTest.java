package dev.conjugo.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.RandomContractions;
import dev.conjugo.kernels.internal.compiler.RandomFormulas;
import dev.conjugo.kernels.internal.compiler.RandomGrids;
import dev.conjugo.kernels.internal.compiler.RandomMatrices;
import dev.conjugo.kernels.internal.compiler.RandomRecurrences;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.IndexData;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.host.HostEngine;
import dev.conjugo.kernels.internal.host.LoopCompiler;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import dev.conjugo.kernels.internal.threads.Workers;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Grids and matrices in generated code, against finite differences. */
class ModelTest {
  private static final int SEEDS = Integer.getInteger("conjugo.test.seeds", 4);

  @Test
  void randomGridsAndPatternsAreRight() {
    try (Engine engine = SimdBackend.open(3, VectorRuntime.lanes(), true)) {
      for (int seed = 0; seed < 7 * SEEDS; seed++) {
        RandomGrids.sample(seed).assertRightOn(engine);
        RandomMatrices.sample(seed).assertRightOn(engine);
      }
    }
  }

  @Test
  void recurrencesAreRightAndHaveTheSameBitsAtAnyWidthAndThreadCount() {
    for (int seed = 0; seed < 10 * SEEDS; seed++) {
      var model = new RandomRecurrences(1000 + seed);
      try (Engine scalar = new HostEngine("scalar", Workers.CALLER, LoopCompiler.INTERPRETING);
          Engine simd = SimdBackend.open(3, Math.min(VectorRuntime.lanes(), 2 << seed % 3), true)) {
        model.assertRightOn(simd);
        assertThat(model.results(simd)).as("seed %d", seed).containsExactly(model.results(scalar));
      }
    }
  }

  @Test
  void contractionsHaveTheSameBitsAtAnyWidthAndThreadCount() {
    for (int seed = 0; seed < 15 * SEEDS; seed++) {
      var model = new RandomContractions(seed, 300_000);
      int lanes = Math.min(VectorRuntime.lanes(), 2 << (seed / 15 + seed) % 3);
      try (Engine scalar = new HostEngine("scalar", Workers.CALLER, LoopCompiler.INTERPRETING);
          Engine simd = SimdBackend.open(3, lanes, true)) {
        assertThat(model.results(simd)).as("seed %d", seed).containsExactly(model.results(scalar));
      }
    }
  }

  @Test
  void theLoopOfALargeMeshGivesTheInterpretersBits() {
    int n = 9001;
    var random = new Random(1);
    int[] a = IntStream.range(0, 3 * n + 1).map(edge -> 1 + edge % (3 * n) / 3).toArray();
    int[] b = Arrays.stream(a).map(node -> Math.min(n, node + random.nextInt(90))).toArray();
    Map<String, Data> data =
        Map.of(
            "a",
            new IndexData(a),
            "b",
            new IndexData(b),
            "w",
            Data.of(RandomFormulas.point(1, a.length)));
    String text = "sum(e=2..len(a): w[e]*(x[a[e]] - x[b[e]])^2/3 - x[b[e-1]]^2)";
    BoundObjective target =
        new PlannedFormula(Planner.plan(Formula.parse(text), n, Map.of(), data));
    int lanes = VectorRuntime.lanes();
    assertThat(valueAndGradient(target, SimdBackend.open(3, lanes, false)))
        .containsExactly(
            valueAndGradient(
                target, new HostEngine("scalar", Workers.CALLER, LoopCompiler.INTERPRETING)));
  }

  private static double[] valueAndGradient(BoundObjective target, Engine engine) {
    try (engine) {
      Workspace workspace = target.open(engine, RandomFormulas.point(2, target.size()));
      double[] results = new double[target.size() + 1];
      results[target.size()] = workspace.evaluate().f();
      workspace.read(workspace.g(), results);
      return results;
    }
  }
}
