package dev.conjugo.kernels.internal.compiler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.compiler.RandomGrids.Boundary;
import dev.conjugo.kernels.internal.compiler.layout.Structure.Path;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GridTest {
  private static final int SEEDS = Integer.getInteger("conjugo.test.seeds", 4);

  private final Engine engine = Engines.open("scalar", 1);

  @AfterEach
  void close() {
    engine.close();
  }

  @Test
  void randomGridsMatchFiniteDifferences() {
    for (int seed = 0; seed < 40 * SEEDS; seed++) {
      RandomGrids.sample(seed).assertRightOn(engine);
    }
  }

  @ParameterizedTest
  @EnumSource
  @Tag("exhaustive")
  void eachBoundaryIsRightFromOneNodeToManyTiles(Boundary boundary) {
    for (int[] sides : new int[][] {{1, 1}, {1, 1, 1}, {2, 2}, {150, 120}}) {
      RandomGrids.sample(sides[0], boundary, sides).assertRightOn(engine);
    }
  }

  @ParameterizedTest
  @EnumSource
  void theInteriorHasNoTestOfABoundaryAndNoIndexArithmetic(Boundary boundary) {
    for (int seed = 0; seed < 2 * SEEDS; seed++) {
      Model model =
          seed % 2 == 0
              ? RandomGrids.sample(seed, boundary, 300, 200)
              : RandomGrids.sample(seed, boundary, 40, 30, 50);
      Plan plan = model.plan();
      assertThat(plan.structure().path()).as(model.text()).isEqualTo(Path.FUSED);
      assertThat(plan.layout().rows(0)).as(model.text()).isEqualTo(60_000);
      assertThat(interior(plan).box().size()).as(model.text()).isGreaterThan(30_000);
      assertThat(count(interior(plan), Op.INDEX, Op.FLOOR, Op.GATHER, Op.COS, Op.SIN))
          .as(model.text())
          .isZero();
    }
  }

  @Test
  void aLargeOffsetOfAllNodesCostsNoAccuracy() {
    String energy =
        "sum(j=1..29: sum(i=1..29: ((v(i+1, j) - v(i, j))^2 + (v(i, j+1) - v(i, j))^2)/3)) where v(i, j) = x[i + (j - 1)*30]";
    double[] x = new Random(1).ints(900, -9, 9).asDoubleStream().toArray();
    double[] raised = Arrays.stream(x).map(value -> value + 1e12).toArray();
    assertThat(Evaluation.of(energy, raised).g()).containsExactly(Evaluation.of(energy, x).g());
  }

  private static Loop interior(Plan plan) {
    return Collections.max(
        plan.gradient().body(),
        Comparator.comparingLong(loop -> loop.stores().isEmpty() ? 0 : loop.box().size()));
  }

  private static long count(Loop loop, Op... ops) {
    return Expr.reachable(loop.outputs()).stream()
        .filter(node -> List.of(ops).contains(node.op()))
        .count();
  }
}
