package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.Random;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SolidsTest {
  private static final Minimizer AUTO = Minimizer.builder().maxIterations(300).build();

  static Stream<String> problems() {
    return Stream.concat(SolidSet.LINEAR.stream(), SolidSet.NONLINEAR.stream())
        .filter(name -> !Set.of("assembled", "springs").contains(name));
  }

  @ParameterizedTest
  @MethodSource("problems")
  @Tag("exhaustive")
  void autoCutsTheGradientByAMillionInTensOfEvaluations(String name) {
    Result result = SolidSet.of(name, 20_000).solve(AUTO.toBuilder(), 1e6);

    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.algorithm()).contains("smoothed aggregation");
    assertThat(result.evaluations()).isLessThanOrEqualTo(SolidSet.LINEAR.contains(name) ? 60 : 100);
  }

  /**
   * Without the rotations, each would take hundreds. They come from data, from null vectors and
   * from a grid.
   */
  @ParameterizedTest
  @ValueSource(strings = {"shuffled", "strip", "rod", "ribbon"})
  void aSlenderBodyGetsItsRotations(String name) {
    Result result = SolidSet.of(name, 20_000).solve(AUTO.toBuilder(), 1e6);

    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.evaluations()).isLessThan(30);
  }

  /**
   * With ten nodes across, an axis could pass for components, and the loops are cut into slices.
   */
  @ParameterizedTest
  @CsvSource({"ribbon, 2000", "cube, 10000"})
  void aNarrowGridIsStillASolid(String name, int n) {
    Result result = SolidSet.of(name, n).solve(AUTO.toBuilder(), 1e6);
    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.evaluations()).isLessThan(30);
  }

  @Test
  void aMatrixAloneShowsItsNodes() {
    Body body = SolidSet.plane(20_000, 1);
    Result result = SolidSet.assembled(body).solve(AUTO.toBuilder(), 1e4);

    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.algorithm()).contains("smoothed aggregation");
    assertThat(result.evaluations()).isLessThan(40);
  }

  /**
   * Timoshenko and Woinowsky-Krieger (1959) give 0.00126 for the middle. The edge lies half a cell
   * further out here.
   */
  @Test
  void aClampedPlateBendsAsInTheTextbook() {
    int p = 121;
    Objective plate =
        Objective.formula(
                """
            sum(i=0..p+1: sum(j=0..p+1: (z(i+1, j) + z(i-1, j) + z(i, j+1) + z(i, j-1) - 4*z(i, j))^2))/(2*h^2) - h^2*sum(k=1..n: u[k])
            over u[p, p] where h = 1/(p + 2); z(i, j) = if(i >= 1 and i <= p and j >= 1 and j <= p, u[i, j], 0)
            """)
            .with("p", p);

    Result result = AUTO.minimize(plate);

    assertThat(result.x()[p * p / 2]).isCloseTo(0.001265, within(3e-6));
    assertThat(result.evaluations()).isLessThan(50);
  }

  @Test
  void aPlateBetweenBoundsWithAFewFixedNodesSolves() {
    int p = 60;
    double[] lower = new double[p * p];
    double[] upper = DoubleStream.generate(() -> 1).limit(lower.length).toArray();
    int[] fixed = new Random(1).ints(12, 0, lower.length).toArray();
    for (int k = 0; k < fixed.length; k++) {
      lower[fixed[k]] = k % 2;
      upper[fixed[k]] = k % 2;
    }
    Objective plate =
        Objective.formula(
                "sum(i=2..59: sum(j=2..59: (u[i+1, j] + u[i-1, j] + u[i, j+1] + u[i, j-1] - 4*u[i, j])^2)) over u[60, 60]")
            .within(lower, upper);

    Result result = AUTO.minimize(plate);

    assertThat(result.converged()).as(result.message()).isTrue();
    // As projected lbfgs finds it, in 6,800 evaluations.
    assertThat(result.f()).isCloseTo(1.114414620, within(1e-8));
  }

  @Test
  void contactKeepsThePreconditioner() {
    Body body = SolidSet.plane(12_000, 4);
    SolidSet.Problem beam = SolidSet.sheet(body, "1", 2);
    double[] ground =
        IntStream.range(0, beam.start().length)
            .mapToDouble(k -> k % 2 == 1 && body.points()[k] == 0 ? -0.5 : Double.NEGATIVE_INFINITY)
            .toArray();

    Result result =
        AUTO.minimize(beam.objective().within(ground, Double.POSITIVE_INFINITY), beam.start());

    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.algorithm()).contains("smoothed aggregation").doesNotContain("otherwise");
    assertThat(result.evaluations()).isLessThan(60);
    assertThat(IntStream.range(0, ground.length).filter(k -> result.x()[k] == ground[k]))
        .isNotEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"rubber", "unfolded"})
  void noTriangleEverFlips(String name) {
    int[] corners = SolidSet.plane(8000, name.equals("rubber") ? 4 : 2).simplices();
    var least = new DoubleSummaryStatistics();
    Observer areas =
        progress -> {
          double[] x = progress.copyX();
          for (int k = 0; k < corners.length; k += 3) {
            int a = 2 * corners[k] - 2;
            int b = 2 * corners[k + 1] - 2;
            int c = 2 * corners[k + 2] - 2;
            least.accept(
                (x[b] - x[a]) * (x[c + 1] - x[a + 1]) - (x[b + 1] - x[a + 1]) * (x[c] - x[a]));
          }
        };

    Result result = SolidSet.of(name, 8000).solve(AUTO.toBuilder().observer(areas), 1e6);

    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.algorithm()).doesNotContain("interior");
    assertThat(least.getMin()).isPositive();
  }

  @ParameterizedTest
  @ValueSource(strings = {"rubber", "twisted", "ribbon"})
  void givesTheSameBitsOnAnyThreadsAndResumesToThem(String name, @TempDir Path folder) {
    SolidSet.Problem problem = SolidSet.of(name, 12_000);
    Minimizer simd =
        AUTO.toBuilder().backend("simd").threads(3).tolerance(1e-300).maxIterations(12).build();
    Result whole =
        simd.toBuilder()
            .backend("scalar")
            .threads(1)
            .build()
            .minimize(problem.objective(), problem.start());

    for (int stop : new int[] {1, 7}) {
      Path file = folder.resolve(stop + ".checkpoint");
      simd.toBuilder()
          .maxIterations(stop)
          .checkpoint(file, 1000)
          .build()
          .minimize(problem.objective(), problem.start());
      assertThat(simd.resume(problem.objective(), file).x())
          .as("after %d", stop)
          .isEqualTo(whole.x());
    }
  }

  @Test
  void aPreparedSolverFollowsANewShapeAndANewMaterial() {
    Body body = SolidSet.plane(16_000, 12);
    Body longer =
        new Body(
            2,
            IntStream.range(0, body.points().length)
                .mapToDouble(k -> body.points()[k] * (k % 2 == 0 ? 1.5 : 1))
                .toArray(),
            body.cells(),
            body.simplices());
    SolidSet.Problem first = SolidSet.withoutCoordinates(body);
    Result fresh = AUTO.minimize(SolidSet.withoutCoordinates(longer).objective().with("lam", 3));

    try (Solver solver = AUTO.prepare(first.objective(), first.start().length)) {
      solver.minimize(first.start());
      Result next =
          solver
              .set("G", longer.gradients(), body.elements(), 3, 2)
              .set("lam", 3)
              .minimize(first.start());

      assertThat(next.f()).isCloseTo(fresh.f(), withinPercentage(1e-6));
      assertThat(next.evaluations()).isLessThan(2 * fresh.evaluations());
    }
  }
}
