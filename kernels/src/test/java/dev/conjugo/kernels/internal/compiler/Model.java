package dev.conjugo.kernels.internal.compiler;

import static dev.conjugo.kernels.internal.numerics.workspace.PlainVectors.combine;
import static dev.conjugo.kernels.internal.numerics.workspace.PlainVectors.dot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.preconditioner.FullHessian;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** A formula with its size and data. */
public record Model(String text, int n, Map<String, Data> data) {
  private static final double STEP = 0.01;

  Plan plan() {
    return Verifier.plan(Formula.parse(text).bind(n, Map.of(), data));
  }

  /**
   * Holds an evaluation, both kinds of probe and a commit to a {@link Walk} and its finite
   * differences.
   */
  public void assertRightOn(Engine engine) {
    BoundFormula bound = Formula.parse(text).bind(n, Map.of(), data);
    double[] x = RandomFormulas.point(1, n);
    double[] d = RandomFormulas.point(2, n);
    Plan plan = plan();
    Workspace workspace = new PlannedFormula(plan).open(engine, x);
    assertValue(workspace.evaluate().f(), bound, x);
    assertGradient(workspace, bound, x);

    workspace.write(d, workspace.d());
    Arrays.setAll(x, j -> x[j] + STEP * d[j]);
    for (Trial trial : List.of(workspace.probeSlope(STEP), workspace.probe(STEP))) {
      assertValue(trial.f(), bound, x);
      assertSlope(trial.gd(), bound, x, d);
    }
    workspace.advance(STEP, 1, 0.5, STEP);
    assertGradient(workspace, bound, x);
    assertHessianProduct(workspace, plan, x, text);
  }

  /** Holds H v at the workspace's x to a central difference of the gradient. */
  static void assertHessianProduct(Workspace workspace, Plan plan, double[] x, String text) {
    int n = x.length;
    double[] v = RandomFormulas.point(4, n);
    Vector operand = workspace.engine().allocate(n);
    Vector product = workspace.engine().allocate(n);
    workspace.write(v, operand);
    FullHessian.of(new PlannedFormula(plan))
        .orElseThrow()
        .open(workspace)
        .multiply(operand, product);
    double[] actual = new double[n];
    workspace.read(product, actual);
    double[] ahead = Evaluation.of(plan, combine(1, x, 1e-7, v)).g();
    double[] expected = combine(5e6, ahead, -5e6, Evaluation.of(plan, combine(1, x, -1e-7, v)).g());
    double scale = 1 + Math.sqrt(dot(expected, expected)) + Math.sqrt(dot(ahead, ahead));
    assertThat(actual)
        .as("H v at n = %d of %s", n, text)
        .containsExactly(expected, within(1e-7 * scale));
  }

  private void assertValue(double actual, BoundFormula bound, double[] x) {
    double expected = Walk.value(bound, x, x, 0);
    assertThat(actual)
        .as("f at n = %d of %s", n, text)
        .isFinite()
        .isCloseTo(expected, within(1e-12 * (n + Math.abs(expected))));
  }

  private void assertGradient(Workspace workspace, BoundFormula bound, double[] x) {
    double[] g = new double[n];
    workspace.read(workspace.g(), g);
    double[] direction = RandomFormulas.point(3, n);
    assertSlope(new Evaluation(0, g).slope(direction), bound, x, direction);
  }

  private void assertSlope(double actual, BoundFormula bound, double[] x, double[] direction) {
    double expected = Walk.slope(bound, x, direction, 1e-6);
    double scale = 1 + Math.abs(expected) + Math.abs(Walk.value(bound, x, x, 0));
    assertThat(actual)
        .as("slope at n = %d of %s", n, text)
        .isFinite()
        .isCloseTo(expected, within(1e-7 * scale));
  }
}
