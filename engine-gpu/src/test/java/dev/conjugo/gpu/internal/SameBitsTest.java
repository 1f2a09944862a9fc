package dev.conjugo.gpu.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Problem;
import dev.conjugo.problems.internal.Starts;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@NeedsDevice
class SameBitsTest {
  /** Those whose gradient needs no sum of many terms: NVRTC is too slow for each to have a test. */
  static Stream<Problem> problems() {
    int every = Boolean.getBoolean("conjugo.test.catalogue") ? 1 : 6;
    List<Problem> all =
        Catalogue.all().stream()
            .filter(Problem::scalable)
            .filter(problem -> plan(problem).gradient().prelude().isEmpty())
            .toList();
    return IntStream.range(0, all.size()).filter(k -> k % every == 0).mapToObj(all::get);
  }

  @ParameterizedTest
  @MethodSource("problems")
  void eachGradientEntryWithoutAGlobalSumHasTheHostsBits(Problem problem) {
    assertThat(gradient("cuda", problem)).isEqualTo(gradient("scalar", problem));
  }

  private static Plan plan(Problem problem) {
    return Planner.plan(
        Formula.parse(problem.formula()),
        problem.sizes().atMost(300),
        Map.of(),
        Data.of(problem.data()));
  }

  /** With 0 for the entries that are read at a fixed index, since those add up all terms. */
  private static double[] gradient(String backend, Problem problem) {
    Plan plan = plan(problem);
    int n = plan.layout().n();
    try (Engine engine = Engines.open(backend, 1)) {
      Workspace workspace =
          new PlannedFormula(plan).open(engine, Starts.perturb(problem.start(n), 0.1));
      workspace.evaluate();
      double[] planes = engine.fetch(workspace.g());
      plan.gradient()
          .fixedIndexGradient()
          .forEach(
              entry ->
                  planes[plan.layout().base(entry.array()) + (int) entry.address().offset()] = 0);
      return planes;
    }
  }
}
