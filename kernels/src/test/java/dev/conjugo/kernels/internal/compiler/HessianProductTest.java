package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Grids and matrices are held to the same by {@link Model}. */
class HessianProductTest {
  @ParameterizedTest
  @EnumSource
  void matchesDifferencesOfTheGradientEvenAfterAProbe(RandomFormulas.Kind kind) {
    for (int seed = 0; seed < 3 * Integer.getInteger("conjugo.test.seeds", 4); seed++) {
      RandomFormulas.Sample sample = RandomFormulas.sample(seed, kind, true);
      int n = 1 + 37 * seed % 200;
      Plan plan = sample.plan(n);
      double[] x = RandomFormulas.point(seed, n);
      try (Engine engine = Engines.open("scalar", 1)) {
        Workspace workspace = new PlannedFormula(plan).open(engine, x);
        workspace.evaluate();
        workspace.setDirection(new double[] {-1}, List.of(workspace.g()), 0.1);
        workspace.probe(0.1);
        Model.assertHessianProduct(workspace, plan, x, sample.text());
      }
    }
  }
}
