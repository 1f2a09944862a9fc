package dev.conjugo.gpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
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
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The value and gradient of every function of the catalogue, against independent figures. */
@NeedsDevice
@Tag("exhaustive")
class ReferenceValuesTest {
  private static final double TOLERANCE = 1e-10;

  /** id, n, point, f, the norm of g, the sum of g[i] cos(i). */
  private static List<String[]> rows;

  @BeforeAll
  static void readTable() throws IOException {
    try (InputStream table =
        ReferenceValuesTest.class.getResourceAsStream("/reference-values.csv")) {
      String text = new String(table.readAllBytes(), StandardCharsets.UTF_8);
      rows = text.lines().map(line -> line.split(",", -1)).toList();
    }
  }

  static Stream<String> ids() {
    return Catalogue.all().stream().map(Problem::id);
  }

  @ParameterizedTest
  @MethodSource("ids")
  void matches(String id) {
    assertThat(rows)
        .filteredOn(row -> row[0].equals(id))
        .hasSizeGreaterThanOrEqualTo(2)
        .allSatisfy(row -> check(Catalogue.find(id), row));
  }

  private static void check(Problem problem, String[] row) {
    int n = Integer.parseInt(row[1]);
    double[] x = Starts.perturb(problem.start(n), row[2].equals("probe") ? 0.1 : 0);
    double f = Double.parseDouble(row[3]);
    double norm = Double.parseDouble(row[4]);
    Plan plan =
        Planner.plan(Formula.parse(problem.formula()), n, Map.of(), Data.of(problem.data()));
    try (Engine engine = Engines.open("cuda", 1)) {
      Workspace space = new PlannedFormula(plan).open(engine, x);
      Trial trial = space.evaluate();
      double[] g = new double[n];
      space.read(space.g(), g);
      assertThat(trial.f()).isCloseTo(f, within(TOLERANCE * Math.abs(f)));
      assertThat(Math.sqrt(trial.gg())).isCloseTo(norm, within(TOLERANCE * norm));
      assertThat(IntStream.range(0, n).mapToDouble(k -> g[k] * Math.cos(k + 1)).sum())
          .isCloseTo(Double.parseDouble(row[5]), within(TOLERANCE * norm));
    }
  }
}
