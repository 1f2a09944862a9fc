package dev.conjugo.bench.internal.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.abort;

import dev.conjugo.Minimizer;
import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.bench.internal.peer.Peer.Outcome;
import dev.conjugo.bench.internal.peer.Peer.Verdict;
import dev.conjugo.bench.internal.problem.HeadlineProblem;
import dev.conjugo.bench.internal.problem.Workload;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Sizes;
import dev.conjugo.problems.internal.Starts;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("exhaustive")
class PeersTest {
  @ParameterizedTest
  @EnumSource(HeadlineProblem.class)
  void javaGradientsMatchTheFormula(HeadlineProblem problem) {
    for (int n : List.of(4, 8, 100)) {
      Workload workload = Workload.of(problem.id(), n);
      double[] g = new double[n];
      Arrays.fill(g, Double.NaN);
      assertMatches(workload, problem.evaluate(workload.start(), g), g);
      assertMatches(workload, problem.value(workload.start()), g);
    }
  }

  @ParameterizedTest
  @EnumSource(HeadlineProblem.class)
  void cGradientsMatchTheFormula(HeadlineProblem problem) {
    Workload workload = Workload.of(problem.id(), 100);
    try (var objective = ifPresent(() -> new CObjective(workload, workload.start()))) {
      assertMatches(workload, objective.evaluate(1), objective.gradient());
    }
  }

  static List<String> applications() {
    return CProblems.APPLICATIONS;
  }

  /** The small noise spreads the slopes of design over its three branches. */
  @ParameterizedTest
  @MethodSource("applications")
  void cApplicationsMatchTheFormula(String id) {
    Sizes sizes = Catalogue.find(id).sizes();
    for (int size : List.of(1, 4, 19 * 19)) {
      Workload workload = Workload.of(id, sizes.atMost(size));
      double[] x = Starts.perturb(workload.start().clone(), 0.01);
      try (var objective = ifPresent(() -> new CObjective(workload, x))) {
        // A second call shows whatever the first left in the scratch rows.
        assertMatches(workload, x, objective.evaluate(2), objective.gradient());
      }
    }
  }

  @ParameterizedTest
  @MethodSource("applications")
  void liblbfgsSolvesAnApplicationAsTheFormulaHasIt(String id) {
    Workload workload = Workload.of(id, 16);
    try (Peer peer = ifPresent(() -> Peer.open("liblbfgs", workload))) {
      assertThat(peer.solve(60).verdict()).isEqualTo(Verdict.CONVERGED);
      assertThat(workload.confirms(workload.gradientNorm(peer.point()))).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"liblbfgs", "breeze", "commons-math"})
  void aPeerFindsTheKnownMinimumOrIsCutOff(String id) {
    Workload workload = Workload.of("ext-beale", 40);
    double[] start = workload.start();
    double[] before = start.clone();
    try (Peer peer = ifPresent(() -> Peer.open(id, workload))) {
      assertThat(peer.solve(0).verdict()).isEqualTo(Verdict.CUT_OFF);
      assertThat(peer.solve(60).verdict()).isEqualTo(Verdict.CONVERGED);
      double[] x = peer.point();
      assertThat(HeadlineProblem.EXT_BEALE.gradientNorm(x)).isLessThanOrEqualTo(1.01e-6);
      for (int i = 0; i < x.length; i++) {
        assertThat(x[i]).isCloseTo(i % 2 == 0 ? 3 : 0.5, within(1e-4));
      }
    }
    assertThat(start).isEqualTo(before);
  }

  /** The sizes include one node, a short last strip, and samples all of one class. */
  @ParameterizedTest
  @CsvSource({
    "hypre, torsion, 1",
    "hypre, torsion, 961",
    "hypre, mesh, 2",
    "hypre, mesh, 1000",
    "hypre, typed-solid, 3000",
    "liblinear, sparse-logistic, 5",
    "liblinear, sparse-logistic, 2000",
    "lbfgsb, bounded-torsion, 961",
    "lbfgsb, bounded-bearing, 400"
  })
  void aSpecialistSolvesTheFormulaAfreshEachTime(String id, String problem, int n) {
    Workload workload = Workload.of(problem, n);
    try (Peer peer = ifPresent(() -> Peer.open(id, workload))) {
      Outcome first = peer.solve(60);
      double[] point = peer.point();
      assertThat(first.verdict()).isEqualTo(Verdict.CONVERGED);
      assertThat(first.iterations()).isPositive();
      assertThat(workload.confirms(workload.gradientNorm(point))).isTrue();
      assertThat(peer.solve(60)).isEqualTo(first);
      assertThat(peer.point()).isEqualTo(point);
    }
  }

  @ParameterizedTest
  @CsvSource({"bounded-torsion, -0.4183910267", "bounded-bearing, -0.1805743697"})
  void lbfgsbFindsTheKnownMinima(String problem, double minimum) {
    Workload workload = withTolerance(Workload.of(problem, 100 * 100), 1e-7);
    try (Peer peer = ifPresent(() -> Peer.open("lbfgsb", workload))) {
      assertThat(peer.solve(60).verdict()).isEqualTo(Verdict.CONVERGED);
      assertThat(workload.verifyConverged(peer.point())).isCloseTo(minimum, within(1e-9));
    }
  }

  @Test
  void theL1SolversMinimiseTheSameFunction() {
    Workload workload = Workload.of("l1-logistic", 2000);
    double least = Minimizer.builder().build().minimize(workload.objective(), workload.start()).f();
    try (Peer liblinear = ifPresent(() -> CPeer.liblinearL1(workload, 1e-7));
        Peer owlQn = ifPresent(() -> CPeer.owlQn(workload, least + 1e-6))) {
      for (Peer peer : List.of(liblinear, owlQn)) {
        assertThat(peer.solve(60).verdict()).isEqualTo(Verdict.CONVERGED);
        assertThat(workload.value(peer.point())).isBetween(least - 1e-9, least + 1e-6);
      }
    }
  }

  @Test
  void hypreFindsTorsionsKnownMinimumInOneLinearSolve() {
    Workload workload = Workload.of("torsion", 100 * 100);
    try (Peer peer = ifPresent(() -> Peer.open("hypre", workload))) {
      assertThat(peer.solve(60).iterations()).isEqualTo(1);
      assertThat(workload.verifyConverged(peer.point())).isCloseTo(-0.4391632059, within(1e-7));
    }
  }

  /** With a wrong or a stale Hessian, a step would gain less than the digit that it asks for. */
  @Test
  void hypreGainsADigitWithEachNewtonStep() {
    Workload workload = withTolerance(Workload.of("mesh", 20_000), 1e-12);
    double digits = Math.log10(workload.gradientNorm(workload.start()) / workload.tolerance());
    try (Peer peer = ifPresent(() -> Peer.open("hypre", workload))) {
      Outcome outcome = peer.solve(60);
      assertThat(outcome.verdict()).isEqualTo(Verdict.CONVERGED);
      assertThat((double) outcome.iterations()).isLessThanOrEqualTo(Math.ceil(digits));
    }
  }

  /** Asked for just what it reached, it must stop at the same point; asked for less, go on. */
  @ParameterizedTest
  @CsvSource({"hypre, torsion", "liblinear, sparse-logistic"})
  void aSpecialistGoesNoFurtherThanTheStopTestAsks(String id, String problem) {
    Workload workload = Workload.of(problem, 2500);
    double reached = reached(id, workload);
    assertThat(reached(id, withTolerance(workload, 1.01 * reached))).isEqualTo(reached);
    assertThat(reached(id, withTolerance(workload, 0.99 * reached))).isLessThan(0.99 * reached);
  }

  @ParameterizedTest
  @CsvSource({"hypre, mesh", "liblinear, sparse-logistic"})
  void aSpecialistGivesUpOnAToleranceBelowRounding(String id, String problem) {
    Workload workload = withTolerance(Workload.of(problem, 100), 1e-30);
    try (Peer peer = ifPresent(() -> Peer.open(id, workload))) {
      assertThat(peer.solve(60).verdict()).isEqualTo(Verdict.GAVE_UP);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "hypre, torsion",
    "hypre, mesh",
    "liblinear, sparse-logistic",
    "lbfgsb, bounded-torsion"
  })
  void aSpecialistIsHeldToTheLimit(String id, String problem) {
    try (Peer peer = ifPresent(() -> Peer.open(id, Workload.of(problem, 100)))) {
      assertThat(peer.solve(0).verdict()).isEqualTo(Verdict.CUT_OFF);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"hypre", "liblinear", "lbfgsb"})
  void aSpecialistRefusesOtherProblems(String id) {
    assertThatThrownBy(() -> Peer.open(id, Workload.of("bearing", 16)))
        .isInstanceOf(Unmeasured.class)
        .hasMessageContaining("takes only");
  }

  @Test
  void liblbfgsRepeatsAStretchExactly() {
    Workload workload = Workload.of("ext-rosenbrock", 20_000);
    try (var peer = ifPresent(() -> new Liblbfgs(workload, 6))) {
      peer.begin(7);
      Outcome first = peer.proceed();
      double[] point = peer.point();
      peer.begin(7);
      assertThat(peer.proceed()).isEqualTo(first);
      assertThat(peer.point()).isEqualTo(point).isNotEqualTo(workload.start());
      assertThat(first.iterations()).isEqualTo(7);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void nativeBlasIsExactAndAMissedCallShows(boolean loop) {
    int n = 1003;
    try (Level1Blas blas =
        ifPresent(() -> loop ? NativeBlas.streamLoop(n, 2) : NativeBlas.openBlas(n, 2))) {
      blas.axpy(3);
      blas.verify(n, 3);
      assertThatIllegalStateException().isThrownBy(() -> blas.verify(n, 4));
    }
  }

  @Test
  void aMissingLibraryIsUnavailable() {
    assertThatThrownBy(
            () ->
                CProgram.start(new CBuild(List.of("blas.c"), List.of("-lnot-there"), "that"), 1, 1))
        .isInstanceOfSatisfying(
            Unmeasured.class, excuse -> assertThat(excuse.label()).isEqualTo("unavailable"))
        .hasMessageContaining("needs that");
  }

  private static double reached(String id, Workload workload) {
    try (Peer peer = ifPresent(() -> Peer.open(id, workload))) {
      assertThat(peer.solve(60).verdict()).isEqualTo(Verdict.CONVERGED);
      return workload.gradientNorm(peer.point());
    }
  }

  private static Workload withTolerance(Workload usual, double tolerance) {
    return new Workload(usual.id(), usual.formula(), usual.inputs(), usual.start(), tolerance);
  }

  private static void assertMatches(Workload workload, double f, double[] g) {
    assertMatches(workload, workload.start(), f, g);
  }

  private static void assertMatches(Workload workload, double[] x, double f, double[] g) {
    try (Engine engine = Engines.open("scalar", 1)) {
      Workspace workspace = workload.bind().open(engine, x);
      assertThat(f).isCloseTo(workspace.evaluate().f(), within(1e-13 * Math.abs(f)));
      double[] expected = new double[g.length];
      workspace.read(workspace.g(), expected);
      assertThat(g).containsExactly(expected, within(1e-10));
    }
  }

  private static <T> T ifPresent(Supplier<T> peer) {
    try {
      return peer.get();
    } catch (Unmeasured absent) {
      return abort(absent.getMessage());
    }
  }
}
