package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Problem;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Bounds and L1, held to the optimality conditions as this class works them out by hand. */
class BoundsTest {
  private static final double INF = Double.POSITIVE_INFINITY;
  private static final int SEEDS = Integer.getInteger("conjugo.test.seeds", 4);

  static List<Method> methods() {
    return Method.all();
  }

  @ParameterizedTest
  @MethodSource("methods")
  @Tag("exhaustive")
  void everyMethodMeetsTheOptimalityConditions(Method method) {
    Minimizer.Builder builder =
        Minimizer.builder().method(method).tolerance(1e-7).maxIterations(20_000);
    for (int seed = 0; seed < SEEDS; seed++) {
      for (BoundedProblem.Kind kind : BoundedProblem.Kind.values()) {
        var problem = new BoundedProblem(kind, seed, 1 + 7 * (seed + 3) % 30);
        builder.backend(seed % 2 == 0 ? "scalar" : "auto");
        problem.assertSolved(builder.build().minimize(problem.callback(), problem.start()), 1e-7);
        problem.assertSolved(builder.build().minimize(problem.formula(), problem.start()), 1e-7);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "pkt", "lbfgs", "bfgs-cg", "newton-cg"})
  void soDoesEachUnderThePreconditioner(String method) {
    Minimizer minimizer =
        Minimizer.builder()
            .method(Method.byId(method))
            .precondition(Preconditioning.AUTO)
            .tolerance(1e-7)
            .build();
    for (BoundedProblem.Kind kind : BoundedProblem.Kind.values()) {
      var problem = new BoundedProblem(kind, 1, 230);
      problem.assertSolved(minimizer.minimize(problem.formula(), problem.start()), 1e-7);
    }
  }

  /**
   * Each path has passes of its own. The check is the gradient of the formula without constraints.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(i=1..n: exp(x[i]) - (2 + sin(i*i))*x[i])",
        "sum(i=1..n/2: 9*(x[2*i] - x[2*i-1]^2)^2 + (x[2*i-1] - sin(i))^2)",
        "sum(i=1..n: (x[i] - sin(i*i))^2) + sum(i=2..n: 30*(x[i] - x[i-1])^2)",
        "sum(i=1..n-1: (x[i] - x[n] - sin(i))^2) + x[n]^2 + x[1]^4",
        "sum(i=1..n: (x[i] - sin(i*i))^2) + (sum(i=1..n: x[i]) - 3)^2",
        "sum(i=1..n: (x[i] - sin(i*i))^2 + (sum(j=1..i: x[j])/30)^2)",
        "sum(i=1..n: (x[i] - x[mod(7*i, n) + 1])^2 + (x[i] - 2*sin(i*i))^2)",
        "sum(j=1..19: sum(i=1..29: (v(i+1, j) - v(i, j))^2 + (v(i, j+1) - v(i, j))^2)) + sum(k=1..n: (x[k] - 9*sin(k/40))^2)/9 where v(i, j) = x[i + (j - 1)*30]"
      })
  void everyStructureKeepsToItsConstraints(String text) {
    int n = 600;
    var random = new Random(1);
    double[] lower = random.doubles(n, -0.6, 0.1).toArray();
    double[] weights = random.doubles(n, -0.2, 0.5).map(w -> Math.max(0, w)).toArray();
    Objective smooth = Objective.formula(text);
    for (Method method : List.of(Method.AUTO, Method.PKT, Method.LBFGS, Method.NEWTON_CG)) {
      Result result =
          Minimizer.builder()
              .method(method)
              .build()
              .minimize(smooth.within(lower, 0.5).plusL1(weights), Functions.around(0.3, n));
      double[] x = result.x();
      double[] g = new double[n];
      double f = Functions.evaluate(smooth, x, g);
      assertThat(result.converged()).as("%s: %s", method, result).isTrue();
      for (int i = 0; i < n; i++) {
        assertThat(BoundedProblem.violation(x[i], g[i], lower[i], 0.5, weights[i]))
            .isLessThan(1.01e-6);
        f += weights[i] * Math.abs(x[i]);
      }
      assertThat(result.f()).isCloseTo(f, withinPercentage(1e-10));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"smooth", "cubic", "anisotropic", "singular", "species", "network"})
  void autoFindsTheActiveSetOfAGridOrAMeshInTensOfSteps(String name) {
    int n = MeshSet.size(40);
    Result result =
        Minimizer.builder()
            .tolerance(1e-3 / n)
            .build()
            .minimize(MeshSet.boxed(name, 40), new double[n]);
    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.algorithm()).startsWith("interior Newton steps");
    assertThat(result.iterations()).isLessThan(35);
    assertThat(result.variablesAtBounds()).isPositive();
  }

  @Test
  void theMinpackProblemsReachTheirKnownMinima() {
    Minimizer auto = Minimizer.builder().tolerance(1e-8).build();
    Problem torsion = Catalogue.find("torsion");
    double[] distance = torsion.start(10_000);
    double[] below = Arrays.stream(distance).map(value -> -value).toArray();
    assertThat(
            auto.minimize(Objective.formula(torsion.formula()).within(below, distance), distance)
                .f())
        .isCloseTo(-0.4183910267, within(1e-10));
    Problem bearing = Catalogue.find("bearing");
    assertThat(
            auto.minimize(
                    Objective.formula(bearing.formula()).within(0, INF), bearing.start(10_000))
                .f())
        .isCloseTo(-0.1805743697, within(1e-10));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "lbfgs"})
  void multigridResumesToTheSameBitsAfterAnyEvaluation(String method, @TempDir Path folder) {
    Objective boxed = MeshSet.boxed("smooth", 30);
    double[] start = new double[MeshSet.size(30)];
    Minimizer minimizer =
        Minimizer.builder()
            .method(Method.byId(method))
            .precondition(Preconditioning.AUTO)
            .backend("scalar")
            .build();
    Result whole = minimizer.minimize(boxed, start);
    for (int budget : new int[] {1, 2, 3, 8, 9, 17}) {
      Path file = folder.resolve(budget + ".checkpoint");
      Result stopped =
          minimizer.toBuilder()
              .maxEvaluations(budget)
              .checkpoint(file, 1000)
              .build()
              .minimize(boxed, start);
      assertThat(stopped.evaluations()).isEqualTo(budget);
      assertThat(minimizer.resume(boxed, file).x()).as("after %d", budget).isEqualTo(whole.x());
    }
  }

  /**
   * The offset hides every change of f, so only slopes guide the search, and they jump at the
   * bounds.
   */
  @ParameterizedTest
  @ValueSource(strings = {"pkt", "lbfgs", "bfgs-cg"})
  void aSearchFollowsABentLineByItsSlopes(String method) {
    Minimizer minimizer = Minimizer.builder().method(Method.byId(method)).build();
    Objective formula =
        Objective.formula(
            "1e22 + sum(i=1..n: (x[i] - 3*sin(i*i))^2) + sum(i=2..n: 300*(x[i] - x[i-1])^2)");
    Objective callback = Objective.of((x, g) -> Functions.evaluate(formula, x, g));
    for (int seed = 0; seed < 10; seed++) {
      var random = new Random(seed);
      double[] lower = random.doubles(6, -1, 0.3).toArray();
      double[] start = random.doubles(6, -1, 2).toArray();
      for (Objective objective : List.of(formula, callback)) {
        Result result = minimizer.minimize(objective.within(lower, 1), start);
        assertThat(result.converged()).as("seed %s: %s", seed, result).isTrue();
      }
    }
  }

  /** Only there does the pass that turns make a partial probe. */
  @Test
  void aSeparableFormulaResumesToTheSameBitsAfterAnyEvaluation(@TempDir Path folder) {
    Objective objective =
        Objective.formula("sum(i=1..n/2: 9*(x[2*i] - x[2*i-1]^2)^2 + (x[2*i-1] - sin(i))^2)")
            .within(-0.5, 0.4)
            .plusL1(0.01);
    double[] start = Functions.around(0.3, 300);
    Minimizer minimizer = Minimizer.builder().method(Method.PKT).backend("scalar").build();
    Result whole = minimizer.minimize(objective, start);
    assertThat(whole.converged()).isTrue();
    for (int budget = 1; budget < 30; budget++) {
      Path file = folder.resolve(budget + ".checkpoint");
      minimizer.toBuilder()
          .maxEvaluations(budget)
          .checkpoint(file, 1000)
          .build()
          .minimize(objective, start);
      assertThat(minimizer.resume(objective, file).x()).as("after %d", budget).isEqualTo(whole.x());
    }
  }

  @Test
  void aStartOutsideIsMovedInAndTheResultSaysSo() {
    double[] start = {-5, 0.5, 7};
    Result result =
        Minimizer.builder()
            .build()
            .minimize(Objective.formula("sum(i=1..n: (x[i] - i + 1.5)^2)").within(0, 1), start);
    assertThat(result.x()).containsExactly(0, 0.5, 1);
    assertThat(result.variablesAtBounds()).isEqualTo(2);
    assertThat(result.message()).contains("moved inside the bounds in 2 of", "at a bound: 2 of 3");
    assertThat(start).containsExactly(-5, 0.5, 7);
  }

  @Test
  void aBoundEndsAFallThatHasNoOtherEnd() {
    Objective slope = Objective.formula("sum(i=1..n: i*x[i])");
    Minimizer minimizer = Minimizer.builder().build();
    assertThat(minimizer.minimize(slope.within(-1e9, INF), new double[3]).x()).containsOnly(-1e9);
    assertThat(
            minimizer
                .minimize(slope.within(new double[] {0, -INF, 0}, INF), new double[3])
                .status())
        .isEqualTo(Status.UNBOUNDED);
    assertThat(minimizer.minimize(slope.plusL1(4), Functions.around(5, 3)).x()).containsOnly(0);
  }

  @Test
  void boundsIntersectAndPenaltiesAdd() {
    Objective square =
        Objective.formula("sum(i=1..n: (x[i] - c*(i - 2))^2)/2").within(-INF, 5).plusL1(1);
    Objective flat =
        Objective.of(Functions.separable(x -> 0, x -> 0))
            .within(-9, 99)
            .plusL1(new double[] {2, 2, 0});
    Result result =
        Minimizer.builder()
            .build()
            .minimize(square.with("c", 10).plus(flat), new double[] {1, 1, 1});
    assertThat(result.x()).containsExactly(new double[] {-7, 0, 5}, within(1e-6));
  }

  @Test
  void badConstraintsAreRefusedByIndex() {
    Objective f = Objective.of(Functions::bowl);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> f.within(new double[] {0, 2}, 1))
        .withMessageContaining("variable 2 (index 1");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> f.within(0, new double[] {1, 1, Double.NaN}))
        .withMessageContaining("variable 3");
    assertThatIllegalArgumentException().isThrownBy(() -> f.within(INF, INF));
    assertThatIllegalArgumentException().isThrownBy(() -> f.within(0, 1).within(2, 3));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> f.plusL1(new double[] {-1}))
        .withMessageContaining("variable 1");
    assertThatIllegalArgumentException().isThrownBy(() -> f.within(new double[2], new double[3]));
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> Minimizer.builder().build().minimize(f.plusL1(new double[2]), new double[3]))
        .withMessageContaining("2 entries, but there are 3 variables");
  }

  @Test
  void theGradientCheckerStaysWithinTheBounds() {
    for (BoundedProblem.Kind kind : BoundedProblem.Kind.values()) {
      var problem = new BoundedProblem(kind, 2, 20);
      double[] optimum =
          Minimizer.builder().build().minimize(problem.callback(), problem.start()).x();
      assertThat(GradientChecker.check(problem.callback(), optimum).verdict())
          .isEqualTo(GradientCheck.Verdict.CONSISTENT);
    }
    Objective wrong =
        Objective.of(Functions.separable(x -> Math.pow(x, 1.5), Math::sqrt)).within(0, 1e-3);
    assertThat(GradientChecker.check(wrong, new double[4]).verdict())
        .isEqualTo(GradientCheck.Verdict.WRONG);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "pkt", "lbfgs"})
  void aCheckpointResumesToTheSameBitsAndKnowsItsConstraints(String method, @TempDir Path folder) {
    var problem = new BoundedProblem(BoundedProblem.Kind.LASSO_IN_A_BOX, 3, 230);
    Minimizer minimizer = Minimizer.builder().method(Method.byId(method)).backend("scalar").build();
    Path file = folder.resolve("checkpoint");
    for (Objective objective : List.of(problem.formula(), problem.callback())) {
      minimizer.toBuilder()
          .maxIterations(3)
          .checkpoint(file, 1000)
          .build()
          .minimize(objective, problem.start());
      assertThat(minimizer.resume(objective, file).x())
          .isEqualTo(minimizer.minimize(objective, problem.start()).x());
      assertThatThrownBy(() -> minimizer.resume(objective.plusL1(1), file))
          .isInstanceOf(CheckpointException.class)
          .hasMessageContaining("l1-checksum");
    }
  }

  @Test
  void interiorStepsLeaveAVariableThatIsNotRead() {
    Objective holed =
        Objective.formula(
                """
            sum(i=1..p-1: sum(j=1..p-1: solid(i, j)*((u[i+1, j] - u[i, j])^2 + (u[i, j+1] - u[i, j])^2 + (u[i, j] - 9*sin(i/9))^2/1e4)))
            over u[p, p] where p = 80; solid(i, j) = if((i - 40)^2 + (j - 40)^2 > 200, 1, 0)
            """)
            .startingAt("u", 0.25);
    for (double upper : new double[] {5, Double.POSITIVE_INFINITY}) {
      Result result = Minimizer.builder().build().minimize(holed.within(-5, upper));
      assertThat(result.algorithm()).contains("interior");
      assertThat(result.x()[40 * 80 + 40]).isEqualTo(0.25);
    }
  }
}
