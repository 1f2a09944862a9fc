package dev.conjugo.kernels.internal.compiler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.internal.compiler.RandomFormulas.Kind;
import dev.conjugo.kernels.internal.compiler.RandomFormulas.Sample;
import dev.conjugo.kernels.internal.compiler.layout.Structure.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RandomFormulaTest {
  private static final int SEEDS = Integer.getInteger("conjugo.test.seeds", 4);

  @ParameterizedTest
  @EnumSource
  @Tag("exhaustive")
  void eachStructureMatchesDirectEvaluationAtEverySmallSize(Kind kind) {
    for (int seed = 0; seed < SEEDS; seed++) {
      Sample sample = RandomFormulas.sample(seed, kind, seed % 2 == 0);
      for (int n = 1; n <= 70; n++) {
        assertMatches(sample, n);
      }
    }
  }

  @Test
  void mixturesMatchDirectEvaluation() {
    for (int seed = 0; seed < 50 * SEEDS; seed++) {
      assertMatches(RandomFormulas.sample(seed, true), 1 + seed * 37 % 150);
    }
  }

  @ParameterizedTest
  @EnumSource
  void eachStructureTakesItsPath(Kind kind) {
    Path expected = kind.fuses() ? Path.FUSED : kind == Kind.PREFIX ? Path.SCAN : Path.GENERAL;
    for (int seed = 0; seed < SEEDS; seed++) {
      Sample sample = RandomFormulas.sample(seed, kind, true);
      assertThat(sample.plan(5000).structure().path()).as(sample.text()).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @EnumSource
  @Tag("exhaustive")
  void eachGradientEntryMatchesFiniteDifferences(Kind kind) {
    Sample sample = RandomFormulas.sample(11, kind, true);
    for (int n = 1; n <= 70; n++) {
      Plan plan = sample.plan(n);
      double[] x = RandomFormulas.point(n, n);
      double[] g = Evaluation.of(plan, x).g();
      for (int j : new int[] {0, n / 2, n - 1}) {
        double h = 1e-6;
        double[] up = x.clone();
        double[] down = x.clone();
        up[j] += h;
        down[j] -= h;
        double difference = (Evaluation.of(plan, up).f() - Evaluation.of(plan, down).f()) / (2 * h);
        assertThat(g[j])
            .as("entry %d of %d in %s", j, n, sample.text())
            .isCloseTo(difference, within(1e-6 * (1 + Math.abs(difference))));
      }
    }
  }

  private static void assertMatches(Sample sample, int n) {
    double[] x = RandomFormulas.point(n, n);
    double[] direction = RandomFormulas.point(1000 + n, n);
    double[] expected = sample.valueAndSlope(x, direction);
    Evaluation actual = Evaluation.of(sample.plan(n), x);
    double scale = n + Math.abs(expected[0]) + Math.abs(expected[1]);
    assertThat(actual.f())
        .as("f at n = %d of %s", n, sample.text())
        .isFinite()
        .isCloseTo(expected[0], within(1e-12 * scale));
    assertThat(actual.slope(direction))
        .as("slope at n = %d of %s", n, sample.text())
        .isFinite()
        .isCloseTo(expected[1], within(1e-11 * scale));
  }
}
