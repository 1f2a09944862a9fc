package dev.conjugo.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.compiler.layout.Structure;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Problem;
import dev.conjugo.problems.internal.Starts;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The catalogue's formulas against independent values. It is here to reach both CPU backends. */
class CatalogueValuesTest {
  private static final Path REFERENCE =
      Path.of("../kernels/src/test/resources/reference-values.csv");
  private static final int MILLION = 1_000_000;

  static Stream<Arguments> referenceLines() throws IOException {
    List<String> lines = Files.readAllLines(REFERENCE);
    return Stream.of("scalar", "simd")
        .flatMap(backend -> lines.stream().skip(1).map(line -> Arguments.of(backend, line)));
  }

  static Stream<String> scalable() {
    return Catalogue.all().stream().filter(Problem::scalable).map(Problem::id);
  }

  @Test
  void everyProblemHasReferenceValues() throws IOException {
    List<String> lines = Files.readAllLines(REFERENCE);
    assertThat(lines).hasSize(401);
    assertThat(lines.stream().skip(1).map(line -> line.substring(0, line.indexOf(','))).distinct())
        .containsExactlyInAnyOrderElementsOf(Catalogue.all().stream().map(Problem::id).toList());
  }

  @ParameterizedTest(name = "{0}: {1}")
  @MethodSource("referenceLines")
  void matchesTheReference(String backend, String line) {
    String[] field = line.split(",", -1);
    Problem problem = Catalogue.find(field[0]);
    int n = Integer.parseInt(field[1]);
    double[] x = Starts.perturb(problem.start(n), field[2].equals("probe") ? 0.1 : 0);
    double f = Double.parseDouble(field[3]);
    double norm = Double.parseDouble(field[4]);

    try (Engine engine = Engines.open(backend, 2)) {
      Workspace workspace = new PlannedFormula(plan(problem, n)).open(engine, x);
      Trial trial = workspace.evaluate();
      double[] g = new double[n];
      workspace.read(workspace.g(), g);
      double dotCos = 0;
      for (int i = 1; i <= n; i++) {
        dotCos += g[i - 1] * Math.cos(i);
      }
      assertThat(engine.name()).isEqualTo(backend);
      assertThat(trial.f()).as(line).isCloseTo(f, within(1e-10 * Math.abs(f)));
      assertThat(Math.sqrt(trial.gg())).as(line).isCloseTo(norm, within(1e-10 * norm));
      assertThat(dotCos).as(line).isCloseTo(Double.parseDouble(field[5]), within(1e-10 * norm));
    }
  }

  @ParameterizedTest
  @MethodSource("scalable")
  @Tag("exhaustive")
  void aMillionVariablesTakeTheFastPathAndAFewVectors(String id) {
    Problem problem = Catalogue.find(id);
    double[] x = problem.start(MILLION);
    ThreadMXBean thread = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Trial scalar = evaluate(plan(problem, MILLION), "scalar", x);

    long before = thread.getCurrentThreadAllocatedBytes();
    Plan plan = plan(problem, MILLION);
    try (Engine engine = Engines.open("simd", 1)) {
      Workspace workspace = new PlannedFormula(plan).open(engine, x);
      // Counted before the evaluation, since vector code makes garbage until it is compiled.
      long allocated = thread.getCurrentThreadAllocatedBytes() - before;
      Trial simd = workspace.evaluate();

      assertThat(plan.structure().path())
          .as("%s: %s", id, plan.structure().findings())
          .isEqualTo(
              problem.family().equals("prefix sums") ? Structure.Path.SCAN : Structure.Path.FUSED);
      assertThat(allocated).as(id).isLessThan(12L * Double.BYTES * MILLION);
      assertThat(scalar.f()).as(id).isFinite();
      assertThat(simd.f()).as(id).isCloseTo(scalar.f(), within(1e-10 * Math.abs(scalar.f())));
      assertThat(simd.gg()).as(id).isCloseTo(scalar.gg(), within(1e-10 * scalar.gg()));
    }
    long tenth = new PlannedFormula(plan(problem, MILLION / 10)).bytes();
    assertThat(new PlannedFormula(plan).bytes()).as(id).isLessThan(11 * tenth);
  }

  @ParameterizedTest
  @MethodSource("scalable")
  void theLeastSizeEvaluates(String id) {
    Problem problem = Catalogue.find(id);
    int n = problem.sizes().least();
    assertThat(evaluate(plan(problem, n), "scalar", problem.start(n)).gg()).as(id).isFinite();
  }

  private static Trial evaluate(Plan plan, String backend, double[] x) {
    try (Engine engine = Engines.open(backend, 1)) {
      return new PlannedFormula(plan).open(engine, x).evaluate();
    }
  }

  private static Plan plan(Problem problem, int n) {
    return Planner.plan(Formula.parse(problem.formula()), n, Map.of(), Data.of(problem.data()));
  }
}
