package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Problem;
import dev.conjugo.problems.internal.Starts;
import java.lang.ref.Reference;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AutoTest {
  private static final Minimizer AUTO = Minimizer.builder().maxIterations(10_000).build();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "raydan-1",
        "diagonal-2",
        "hager",
        "qf1",
        "tridia",
        "perturbed-quadratic",
        "ext-rosenbrock",
        "ext-powell",
        "liarwhd"
      })
  @Tag("exhaustive")
  void illConditionedProblemsOfAMillionVariablesTakeFewIterations(String id) {
    Result result = AUTO.minimize(objective(id), start(id, 1_000_000));
    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.iterations()).isLessThanOrEqualTo(100);
  }

  @Test
  @Tag("exhaustive")
  void solvesTheScalableFunctionsInASixthOfTheEvaluationsOfLbfgs() {
    Minimizer lbfgs = AUTO.toBuilder().method(Method.LBFGS).build();
    int solved = 0;
    int compared = 0;
    double logRatio = 0;
    for (Problem problem : Catalogue.all().stream().filter(Problem::scalable).toList()) {
      Result ours = AUTO.minimize(objective(problem.id()), problem.start(1200));
      Result plain = lbfgs.minimize(objective(problem.id()), problem.start(1200));
      solved += ours.converged() ? 1 : 0;
      if (ours.converged() && plain.converged()) {
        compared++;
        logRatio += Math.log((double) ours.evaluations() / plain.evaluations());
      }
    }
    assertThat(solved).isEqualTo(90);
    assertThat(Math.exp(logRatio / compared)).isLessThanOrEqualTo(0.16);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ext-rosenbrock",
        "ext-powell",
        "ext-beale",
        "raydan-2",
        "engval1",
        "gen-tridiagonal-1",
        "liarwhd",
        "dqdrtic"
      })
  void headlineProblemsNeedUnderFourteenVectorsWithTheStart(String id) {
    int n = 10_000_000;
    assertThat(AUTO.explain(objective(id), n).bytes()).isLessThan(13L * Double.BYTES * n);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sum(i=1..n: i*x[i]^4)                          | newton | diagonal preconditioner
      sum(i=1..n/2: (x[2*i] - x[2*i-1]^2)^2)         | newton | 2 x 2 block preconditioner
      sum(i=3..n: (x[i] - x[i-2]^2)^2)               | newton | band preconditioner of half-width 2
      sum(i=1..n: (x[i]^2 - x[1])^2)                 | newton | plus rank 2
      sum(i=1..n-500: i*(x[i] - x[i+500]^2)^2)       | lbfgs  | pkt with the diagonal preconditioner
          sum(i=1..n: (x[i] - x[mod(3*i, n) + 1]^2)^2) | lbfgs  | algebraic multigrid
          sum(r=1..99: exp(sum(j=1..n: sin(r*j)*x[j]))) | newton-cg | diagonal preconditioner
      """)
  void theChoiceFollowsTheStructure(String formula, String method, String detail) {
    assertThat(AUTO.explain(Objective.formula(formula), 100_000).algorithm())
        .startsWith(method)
        .contains(detail);
  }

  @Test
  void stiffBlocksAreNotHeldToOneShortStep(@TempDir Path folder) {
    Objective blocks =
        Objective.formula("sum(k=1..n/2: 50*k*(x[2*k] - x[2*k-1]^2)^2 + (x[2*k-1] - 1)^2)");
    double[] start = Starts.perturb(Starts.of("0.5", 10_000), 0.1);
    Result whole = AUTO.minimize(blocks, start);
    assertThat(whole.f()).isCloseTo(0, within(1e-10));
    assertThat(whole.iterations()).isLessThan(50);
    // Some of these budgets end while the watchdog is away from the point.
    for (int budget = 2; budget < whole.evaluations(); budget += 3) {
      Path file = folder.resolve(budget + ".checkpoint");
      Result stopped =
          AUTO.toBuilder()
              .maxEvaluations(budget)
              .checkpoint(file, 1000)
              .build()
              .minimize(blocks, start);
      assertThat(stopped.evaluations()).isEqualTo(budget);
      assertThat(AUTO.toBuilder().maxIterations(0).build().minimize(blocks, stopped.x()).f())
          .isCloseTo(stopped.f(), withinPercentage(1e-8));
      assertThat(AUTO.resume(blocks, file).x()).as("after %d", budget).isEqualTo(whole.x());
    }
  }

  @Test
  void solvesTheTuningSet() {
    assertThat(TuningSet.FORMULAS).allMatch(formula -> TuningSet.solve(formula, 2000).converged());
  }

  @Test
  void powellsRestartIsObeyed() {
    Objective prefixSums = Objective.formula("sum(i=1..n: (sum(j=1..i: x[j]) - i)^4)");
    Minimizer.Builder builder =
        AUTO.toBuilder().precondition(Preconditioning.NONE).maxIterations(30);
    double[] start = new double[300];
    double[] with = builder.build().minimize(prefixSums, start).x();
    double[] without = builder.powellRestart(false).build().minimize(prefixSums, start).x();
    assertThat(without)
        .isNotEqualTo(with)
        .isEqualTo(builder.method(Method.PKT).build().minimize(prefixSums, start).x());
  }

  /** Holds four fifths of its heap, which leaves room for conjugate gradients alone. */
  static final class CrowdedHeap {
    public static void main(String[] args) {
      byte[][] held = new byte[410 * 16][1 << 16];
      Objective squares =
          Objective.of(Functions.separable(x -> (x - 1) * (x - 1), x -> 2 * (x - 1)));
      try {
        Result result = Minimizer.builder().build().minimize(squares, new double[1_000_000]);
        System.out.print(result.status() + " " + result.algorithm());
      } finally {
        Reference.reachabilityFence(held);
      }
    }

    private CrowdedHeap() {}
  }

  @Test
  void theApplicationsOwnMemoryIsNotCountedAsFree() throws Exception {
    Process child = Functions.java(CrowdedHeap.class, "-Xmx512m").start();
    assertThat(new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .startsWith("CONVERGED pkt");
  }

  /** As crowded, beside a thread in native code, during which JDK 17 skips a collection. */
  static final class CrowdedHeapBesideNativeCode {
    public static void main(String[] args) {
      byte[][] held = new byte[410 * 16][1 << 16];
      var compressing = new Thread(CrowdedHeapBesideNativeCode::compress);
      compressing.setDaemon(true);
      compressing.start();
      Objective squares = Objective.of(Functions.separable(x -> x * x, x -> 2 * x));
      try {
        System.out.print(
            Stream.generate(() -> Minimizer.builder().build().explain(squares, 1_000_000))
                .limit(20)
                .map(Explanation::algorithm)
                .distinct()
                .toList());
      } finally {
        Reference.reachabilityFence(held);
      }
    }

    private static void compress() {
      var deflater = new Deflater();
      byte[] text = new byte[1 << 16];
      byte[] packed = new byte[1 << 16];
      while (true) {
        deflater.setInput(text);
        deflater.deflate(packed);
        LockSupport.parkNanos(300_000);
      }
    }

    private CrowdedHeapBesideNativeCode() {}
  }

  @Test
  void aSkippedCollectionDoesNotChangeTheMethod() throws Exception {
    Process child = Functions.java(CrowdedHeapBesideNativeCode.class, "-Xmx512m").start();
    assertThat(new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .isEqualTo("[pkt]");
  }

  @Test
  void preconditioningIsForAutoUnlessAskedFor() {
    Objective objective = objective("tridia");
    assertThat(
            AUTO.toBuilder()
                .precondition(Preconditioning.NONE)
                .build()
                .explain(objective, 1000)
                .algorithm())
        .doesNotContain("preconditioner");
    assertThat(AUTO.toBuilder().method(Method.PKT).build().explain(objective, 1000).algorithm())
        .doesNotContain("preconditioner");
  }

  @ParameterizedTest
  @ValueSource(strings = {"pkt", "ccomb", "hz", "bfgs-cg", "lbfgs"})
  @Tag("exhaustive")
  void aNamedMethodTakesThePreconditioner(String method) {
    Minimizer minimizer =
        AUTO.toBuilder().method(Method.byId(method)).precondition(Preconditioning.AUTO).build();
    for (String id :
        List.of("raydan-1", "tridia", "perturbed-quadratic", "ext-powell", "liarwhd", "dixmaani")) {
      Result result = minimizer.minimize(objective(id), start(id, 24_000));
      assertThat(result.converged()).as(id).isTrue();
      assertThat(result.iterations()).as(id).isLessThanOrEqualTo(100);
    }
  }

  @Test
  void aPreconditionerThatOnlyScalesIsLeftOut() {
    Objective grid =
        Objective.formula(
            "sum(i=1..n-200: (x[i+1] - x[i])^2 + (x[i+200] - x[i])^2) + sum(i=1..n: (x[i] - sin(i*i))^2)/100");
    Result result = AUTO.minimize(grid, new double[40_000]);
    assertThat(result.converged()).isTrue();
    assertThat(result.algorithm()).isEqualTo("pkt");
  }

  @Test
  void aHessianThatIsNotFiniteIsPassedOver() {
    Result result =
        AUTO.minimize(
            Objective.formula("sum(i=1..n: (x[i]^2 + 1e-300)^0.75 + (x[i] - 1)^2)"),
            new double[10]);
    assertThat(result.converged()).as(result.message()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "ext-wood, 1200",
    "fletchcr, 120",
    "sinquad, 36000",
    "dixmaani, 36000",
    "gen-psc1, 36000"
  })
  @Tag("exhaustive")
  void resumesToTheSameBitsInEitherDirection(String id, int n, @TempDir Path folder) {
    Minimizer minimizer = AUTO.toBuilder().maxIterations(70).build();
    Result whole = minimizer.minimize(objective(id), start(id, n));
    for (int stop : new int[] {3, 6, 30, 45}) {
      if (stop < whole.iterations()) {
        Path file = folder.resolve(stop + ".checkpoint");
        minimizer.toBuilder()
            .maxIterations(stop)
            .checkpoint(file, 1000)
            .build()
            .minimize(objective(id), start(id, n));
        Result resumed = minimizer.resume(objective(id), file);
        assertThat(resumed.x()).as("after %d", stop).isEqualTo(whole.x());
        assertThat(resumed.algorithm()).isEqualTo(whole.algorithm());
      }
    }
  }

  private static Objective objective(String id) {
    return Objective.formula(Catalogue.find(id).formula());
  }

  private static double[] start(String id, int n) {
    return Starts.perturb(Catalogue.find(id).start(n), 0.1);
  }

  /** Its matrix is dense, and assembling it would take as long as the whole solve. */
  @Test
  void aCostlySetUpWaitsForThePlainMethod() {
    Objective pairs =
        Objective.formula(
            "sum(i=1..n: sum(j=1..n: log(1 + (x[i] - x[j] - sin(i) + sin(j))^2)))/n + sum(i=1..n: x[i]^2)/9");
    assertThat(AUTO.explain(pairs, 400).algorithm()).contains("multigrid");
    Result result = AUTO.minimize(pairs, new double[400]);
    assertThat(result.converged()).isTrue();
    assertThat(result.algorithm()).doesNotContain("multigrid");
  }

  @Test
  void aVariableThatMustShrinkByManyPowersDoesNotHideTheOthers() {
    Objective growth =
        Objective.formula("sum(k=1..11: (a*exp(b*10*(k-1)) - 41*exp(0.134*(k-1)))^2) over a, b");
    assertThat(AUTO.minimize(growth, new double[] {100, 1}).x())
        .containsExactly(new double[] {41, 0.0134}, within(1e-8));
  }

  /** A stiff cantilever of beam elements. Its energy cancels to a millionth of its terms. */
  @Test
  void roundingInAQuadraticIsNoKink() {
    int elements = 60;
    Objective beam =
        Objective.formula(
                """
                sum(i=1..n: x[i]*sum(j=1..n: K[i, j]*x[j]))/2 + 3e6/60^3*x[n-1]
                """)
            .with("K", beam(elements, 1e6));
    Result result = Minimizer.builder().build().minimize(beam, new double[2 * elements]);
    assertThat(result.status()).as(result.toString()).isEqualTo(Status.CONVERGED);
    assertThat(result.x()[2 * elements - 2]).isCloseTo(-1, within(1e-5));
  }

  private static Matrix beam(int elements, double stiffness) {
    double[][] element = {{12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}};
    int n = 2 * elements;
    double[] entries = new double[n * n];
    for (int first = -2; first < n - 2; first += 2) {
      for (int i = Math.max(0, first); i < first + 4; i++) {
        for (int j = Math.max(0, first); j < first + 4; j++) {
          entries[i * n + j] += stiffness * element[i - first][j - first];
        }
      }
    }
    return Matrix.dense(n, n, entries);
  }

  @Test
  void aBoundedPlateGetsAsFarAsWithThePlainMethod() {
    Objective plate =
        Objective.formula(
            """
            sum(i=2..39: sum(j=2..39: (u[i+1, j] + u[i-1, j] + u[i, j+1] + u[i, j-1] - 4*u[i, j])^2))
            over lo <= u[40, 40] <= hi
            where lo(i, j) = if(i == 20 and j == 20, 1, 0); hi(i, j) = if(mod(i, 26) == 7 and mod(j, 26) == 7, 0, 1)
            """);
    Minimizer.Builder budget = Minimizer.builder().maxEvaluations(600);
    assertThat(budget.build().minimize(plate).f())
        .isLessThan(budget.method(Method.LBFGS).build().minimize(plate).f());
  }
}
