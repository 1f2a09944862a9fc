package dev.conjugo.bench.internal.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Result;
import dev.conjugo.bench.internal.problem.Workload;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SuitesTest {
  @ParameterizedTest
  @ValueSource(strings = {"ext-rosenbrock", "ext-beale", "engval1", "raydan-2"})
  void aHandWrittenProbeComputesAllThatOursDoes(String problem) {
    int n = 50;
    Workload workload = Workload.of(problem, n);
    try (Engine engine = Engines.open("scalar", 1)) {
      Workspace workspace = workload.bind().open(engine, workload.start());
      workspace.evaluate();
      workspace.setDirection(new double[] {-0.7}, List.of(workspace.g()), 0);
      double[] g = new double[n];
      double[] d = new double[n];
      workspace.read(workspace.g(), g);
      workspace.read(workspace.d(), d);
      double[] ours = sums(workspace.probe(1e-3));
      double[] byHand = sums(ScalarProbes.of(problem).at(1e-3, workload.start(), d, g));
      for (int k = 0; k < ours.length; k++) {
        assertThat(byHand[k]).isCloseTo(ours[k], within(1e-11 * Math.abs(ours[k])));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"pkt, ext-rosenbrock", "lbfgs, ext-rosenbrock", "pkt, raydan-2", "bfgs-cg, engval1"})
  void everyOperationIsTheOpeningOfARealSolve(String method, String problem) {
    Workload workload = Workload.of(problem, 200);
    Result solve =
        Minimizer.builder()
            .method(Method.byId(method))
            .backend("scalar")
            .maxIterations(12)
            .build()
            .minimize(workload.objective(), workload.start());
    var suite = new Iterations();
    suite.n = "200";
    suite.backend = "scalar";
    suite.threads = "1";
    suite.method = method;
    suite.problem = problem;
    suite.objective = "formula";
    suite.stretch = "12";
    suite.open();
    for (int operation = 0; operation < 2; operation++) {
      var work = new Work();
      suite.restart();
      assertThat(suite.run(work)).isCloseTo(solve.f(), within(1e-12 * solve.f()));
      assertThat((long) work.steps).isEqualTo(solve.iterations());
    }
    suite.close();
  }

  /**
   * With every node at 1: the cube has 24 edges to its boundary, and the periodic grid has none.
   */
  @ParameterizedTest
  @CsvSource({"typed-cube, 8, 2.518518518518519", "typed-periodic, 9, -4.5"})
  void theOtherGridsHaveTheirBoundaries(String problem, int n, double value) {
    double[] ones = new double[n];
    Arrays.fill(ones, 1);
    Minimizer evaluator = Minimizer.builder().maxIterations(0).build();
    assertThat(evaluator.minimize(Workload.of(problem, n).objective(), ones).f())
        .isCloseTo(value, within(1e-13));
  }

  @Test
  void aWrongAnswerFails() {
    Workload workload = Workload.of("raydan-2", 10);
    double[] x = new double[10];
    workload.verifyConverged(x);
    x[9] = 2e-6;
    assertThatThrownBy(() -> workload.verifyConverged(x))
        .hasMessageContaining("claims to converge");
  }

  private static double[] sums(Trial trial) {
    return new double[] {trial.f(), trial.gd(), trial.gg(), trial.gy(), trial.yy(), trial.gMax()};
  }
}
