package dev.conjugo.bench.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.Minimizer;
import dev.conjugo.problems.internal.Inputs;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TypedProblemsTest {
  @ParameterizedTest
  @ValueSource(strings = {"typed-anisotropic", "typed-jumps", "typed-cube", "typed-mesh"})
  void theGradientMustFallByFiveDigits(String id) {
    // Only the cube's gradient shrinks as the grid grows.
    Workload workload = Workload.of(id, id.equals("typed-cube") ? 1_000_000 : 4096);
    assertThat(workload.gradientNorm(workload.start())).isGreaterThan(1e5 * workload.tolerance());
  }

  /** One node at 1 stretches four edges, each by 1/h = 101. (9, 14) is on an island. */
  @ParameterizedTest
  @CsvSource({
    "typed-anisotropic, 9, 14, 2002",
    "typed-jumps, 9, 14, 4000",
    "typed-jumps, 28, 14, 4"
  })
  void aNodeHasTheStiffnessOfItsEdges(String id, int i, int j, double stiffness) {
    double[] x = new double[100 * 100];
    x[i - 1 + (j - 1) * 100] = 1;
    Minimizer evaluator = Minimizer.builder().maxIterations(0).build();
    assertThat(evaluator.minimize(Workload.of(id, x.length).objective(), x).f())
        .isCloseTo(stiffness * 101 * 101 / 2 - 5, within(1e-6));
  }

  @Test
  void theMeshHasAnEdgeForEachSideFaceAndCell() {
    Inputs mesh = TetrahedralMesh.of(10 * 10 * 10);
    var weights = Arrays.stream(mesh.arrays().get("w")).summaryStatistics();
    assertThat(weights.getCount()).isEqualTo(3 * 9 * 10 * 10 + 3 * 9 * 9 * 10 + 9 * 9 * 9);
    assertThat(weights.getMax() / weights.getMin()).isBetween(900.0, 1000.0);
  }
}
