package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class MultigridTest {
  private static final Minimizer AUTO = Minimizer.builder().maxIterations(2000).build();

  /** Where Jacobi and constant aggregates do not suit the operator, or it is well conditioned. */
  private static final Set<String> SLOW = Set.of("slanted", "outlines", "screened", "phases");

  static List<String> names() {
    return MeshSet.names();
  }

  @ParameterizedTest
  @MethodSource("names")
  @Tag("exhaustive")
  void autoSolvesGridsAndMeshesInTensOfIterations(String name) {
    Result result = MeshSet.solve(AUTO.toBuilder(), name, 40);
    assertThat(result.converged()).as(result.message()).isTrue();
    if (SLOW.contains(name)) {
      Result plain = MeshSet.solve(AUTO.toBuilder().method(Method.LBFGS), name, 40);
      assertThat((double) result.iterations()).isLessThan(1.5 * (double) plain.iterations());
    } else {
      assertThat(result.algorithm()).containsAnyOf("multigrid", "smoothed aggregation");
      assertThat(result.iterations()).isLessThan(100);
    }
  }

  /** The sine is an eigenvector of the five-point stencil. */
  @ParameterizedTest
  @ValueSource(ints = {45, 301})
  void findsTheAnalyticMinimumInACountThatHardlyGrows(int p) {
    Objective poisson =
        Objective.formula(
            """
            sum(j=0..p: sum(i=0..p: (v(i+1, j) - v(i, j))^2 + (v(i, j+1) - v(i, j))^2))/2
            - sum(j=1..p: sum(i=1..p: (4 - 4*cos(t))*sin(i*t)*sin(j*t)*v(i, j)))
            where v(i, j) = if(i >= 1 and i <= p and j >= 1 and j <= p, x[i + (j - 1)*p], 0);
            p = sqrt(n); t = pi/(p + 1)
            """);
    Result result = AUTO.toBuilder().tolerance(1e-12).build().minimize(poisson, new double[p * p]);
    double t = Math.PI / (p + 1);
    double[] sine = new double[p * p];
    Arrays.setAll(
        sine, k -> Math.sin((k % p + 1) * t) * Math.sin(Math.floor((double) k / p + 1) * t));
    assertThat(result.x()).containsExactly(sine, within(1e-8));
    assertThat(result.evaluations()).isLessThanOrEqualTo(30);
    assertThat(result.algorithm()).isEqualTo("lbfgs (history 2) with multigrid on the grid");
  }

  @ParameterizedTest
  @ValueSource(strings = {"pkt", "ccomb", "hz", "bfgs-cg", "lbfgs", "newton-cg"})
  void aNamedMethodTakesIt(String method) {
    for (String name : List.of("thinning", "network")) {
      Result result =
          MeshSet.solve(
              AUTO.toBuilder().method(Method.byId(method)).precondition(Preconditioning.AUTO),
              name,
              40);
      assertThat(result.converged()).as(name).isTrue();
      assertThat(result.algorithm()).contains("multigrid");
      assertThat(result.iterations()).as(name).isLessThan(100);
    }
  }

  /** The grid is written with one index, so its Hessian is a sparse matrix. */
  @Test
  void aLargeFusedFormulaOpensWithoutAssemblyAndStillGetsMultigrid() {
    Objective grid =
        Objective.formula(
            "sum(i=2..n: (x[i] - x[i-1])^2) + sum(i=201..n: (x[i] - x[i-200])^2)"
                + " + sum(i=1..n: (x[i] - sin(9*i/n))^2)/n");
    double[] start = new double[40_000];
    Minimizer.Builder auto = AUTO.toBuilder().tolerance(1e-10);
    Result whole = auto.build().minimize(grid, start);

    assertThat(auto.maxIterations(2).build().minimize(grid, start).algorithm()).isEqualTo("pkt");
    assertThat(whole.converged()).isTrue();
    assertThat(whole.algorithm()).contains("algebraic multigrid");
    assertThat(whole.iterations()).isLessThan(50);
  }

  @Test
  void aWellConditionedGridGoesWithout() {
    assertThat(MeshSet.solve(AUTO.toBuilder(), "outlines", 40).algorithm()).isEqualTo("lbfgs");
  }

  @ParameterizedTest
  @ValueSource(strings = {"cubic", "checkers", "pipes"})
  void givesTheSameBitsAtAnyThreadCount(String name) {
    Minimizer.Builder simd = AUTO.toBuilder().backend("simd").maxIterations(12);
    assertThat(MeshSet.solve(simd.threads(3), name, 100).x())
        .isEqualTo(MeshSet.solve(simd.threads(1), name, 100).x());
  }

  @ParameterizedTest
  @ValueSource(strings = {"phases", "volume", "checkers", "pipes", "outlines"})
  void resumesToTheSameBits(String name, @TempDir Path folder) {
    Minimizer scalar = AUTO.toBuilder().backend("scalar").tolerance(1e-9).maxIterations(16).build();
    Objective objective = MeshSet.objective(name, 30, 10_000);
    double[] start = new double[MeshSet.size(30)];
    Result whole = scalar.minimize(objective, start);
    for (int stop : new int[] {0, 2, 7, 11}) {
      Path file = folder.resolve(stop + ".checkpoint");
      scalar.toBuilder()
          .maxIterations(stop)
          .checkpoint(file, 1000)
          .build()
          .minimize(objective, start);
      Result resumed = scalar.resume(objective, file);
      assertThat(resumed.x()).as("after %d", stop).isEqualTo(whole.x());
      assertThat(resumed.algorithm()).isEqualTo(whole.algorithm());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"smooth", "checkers", "slanted", "charges"})
  void aGridIsForecastAtMostTwentyMoreVectors(String name) {
    int n = MeshSet.size(200);
    Minimizer.Builder hs = Minimizer.builder().method(Method.HS);
    long plain = hs.build().explain(MeshSet.objective(name, 200), n).bytes();
    long with =
        hs.precondition(Preconditioning.AUTO)
            .build()
            .explain(MeshSet.objective(name, 200), n)
            .bytes();
    assertThat(with - plain).isBetween(6L * Double.BYTES * n, 20L * Double.BYTES * n);
  }
}
