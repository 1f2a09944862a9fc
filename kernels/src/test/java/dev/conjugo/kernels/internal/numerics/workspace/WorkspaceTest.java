package dev.conjugo.kernels.internal.numerics.workspace;

import static dev.conjugo.kernels.internal.compiler.RandomFormulas.point;
import static dev.conjugo.kernels.internal.numerics.workspace.PlainVectors.combine;
import static dev.conjugo.kernels.internal.numerics.workspace.PlainVectors.dot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.internal.compiler.Evaluation;
import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.RandomFormulas;
import dev.conjugo.kernels.internal.compiler.RandomFormulas.Kind;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.engine.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each fused pass against the same work done on plain arrays. */
class WorkspaceTest {
  private static final int N = 611;

  private final Engine engine = Engines.open("scalar", 1);

  @AfterEach
  void close() {
    engine.close();
  }

  @ParameterizedTest
  @EnumSource
  void formulaPassesMatchPlainArrays(Kind kind) {
    for (int seed = 0; seed < 4; seed++) {
      Plan plan = RandomFormulas.sample(seed, kind, false).plan(N);
      exercise(new PlannedFormula(plan), plan);
    }
  }

  @Test
  void callbackPassesMatchPlainArrays() {
    Plan plan = RandomFormulas.sample(1, Kind.CHAIN, false).plan(N);
    exercise(
        new BoundCallback(
            N,
            unused ->
                (x, g) -> {
                  Evaluation result = Evaluation.of(plan, x);
                  System.arraycopy(result.g(), 0, g, 0, N);
                  return result.f();
                }),
        plan);
  }

  @Test
  void aCallbackIsNotAskedAgainForAPointThatDidNotChange() {
    var asked = new ArrayList<Double>();
    Workspace workspace =
        new BoundCallback(
                1,
                unused ->
                    (x, g) -> {
                      asked.add(x[0]);
                      g[0] = 2 * x[0];
                      return x[0] * x[0];
                    })
            .open(engine, new double[] {1});
    workspace.evaluate();
    workspace.setDirection(new double[] {-1}, List.of(workspace.g()), 1e-30);
    assertThat(workspace.probe(1e-30).gd()).isEqualTo(-4);
    workspace.probe(0.125);
    assertThat(workspace.probe(Math.nextUp(0.125)).f()).isEqualTo(0.5625);
    assertThat(asked).containsExactly(1.0, 0.75);
  }

  @Test
  void everyPassKeepsToTheBounds() {
    var positive =
        BoundsAndPenalty.bounds(PerVariable.of(0), PerVariable.of(Double.POSITIVE_INFINITY));
    var objectives = new ArrayList<BoundObjective>();
    for (String text :
        List.of(
            "sum(i=1..n: (x[i] + 1)^2)",
            "sum(i=1..n: (x[i] + 1)^2) + sum(i=2..n: (x[i] - x[i-1])^2)")) {
      objectives.add(new PlannedFormula(Planner.plan(Formula.parse(text), N, Map.of(), Map.of())));
    }
    objectives.add(
        new BoundCallback(
            N,
            unused ->
                (x, g) -> {
                  Arrays.setAll(g, i -> 2 * (x[i] + 1));
                  return dot(g, g) / 4;
                }));
    double[] ones = new double[N];
    Arrays.fill(ones, 1);
    for (BoundObjective objective : objectives) {
      Workspace workspace = objective.under(positive).open(engine, ones);
      workspace.evaluate();
      // Both steps lead below 0.
      workspace.setDirection(new double[] {-1}, List.of(workspace.g()), 0.5);
      assertThat(workspace.probe(0.5).f()).isEqualTo(N);
      assertThat(workspace.probe(2).f()).isEqualTo(N);
      workspace.move(2);
      assertThat(read(workspace, workspace.x())).containsOnly(0);
    }
  }

  private void exercise(BoundObjective target, Plan plan) {
    double[] x = point(1, N);
    Workspace workspace = target.open(engine, x);
    double[] g = Evaluation.of(plan, x).g();
    assertClose(workspace.evaluate().gg(), dot(g, g));
    double[] v = point(2, N);
    Vector other = engine.allocate(N);
    workspace.write(v, other);
    double[] d = combine(-0.5, g, 0.25, v);
    assertHeading(
        workspace.setDirection(
            new double[] {-0.5, 0.25, 0}, List.of(workspace.g(), other, other), 1e-3),
        g,
        d);
    for (int round = 0; round < 3; round++) {
      double step = 1e-3;
      Trial ahead = workspace.probe(step);
      workspace.probe(2 * step);
      assertThat(workspace.probe(step)).isEqualTo(ahead);
      x = combine(1, x, step, d);
      Evaluation there = Evaluation.of(plan, x);
      double[] y = combine(1, there.g(), -1, g);
      g = there.g();
      assertTrial(ahead, there, y, d);
      if (round == 0) {
        d = combine(-0.75, g, 0.5, d);
        assertHeading(workspace.advance(step, 0.75, 0.5, step), g, d);
      } else if (round == 1) {
        assertPair(workspace, step, other, g, y, d);
      } else {
        workspace.move(step);
      }
      assertClose(read(workspace, workspace.g()), g);
      assertClose(read(workspace, workspace.d()), d);
    }
    assertClose(workspace.finish(workspace.x()), x);
  }

  private void assertPair(
      Workspace workspace, double step, Vector other, double[] g, double[] y, double[] d) {
    List<Vector> basis = List.of(engine.allocate(N), other, engine.allocate(N));
    double[][] products = workspace.move(step, basis.get(2), basis.get(0), basis);
    List<double[]> expected = List.of(y, read(workspace, other), combine(step, d, 0, d));
    for (int j = 0; j < 3; j++) {
      assertClose(read(workspace, basis.get(j)), expected.get(j));
      assertClose(products[0][j], dot(g, expected.get(j)));
      assertClose(products[1][j], dot(y, expected.get(j)));
    }
    assertClose(workspace.products(workspace.g(), basis), products[0]);
  }

  private static void assertTrial(Trial trial, Evaluation there, double[] y, double[] d) {
    double[] g = there.g();
    assertClose(
        new double[] {trial.f(), trial.gd(), trial.gg(), trial.gy(), trial.yy(), trial.gMax()},
        new double[] {
          there.f(),
          dot(g, d),
          dot(g, g),
          dot(g, y),
          dot(y, y),
          Arrays.stream(g).map(Math::abs).max().orElseThrow()
        });
  }

  private static void assertHeading(DirectionProducts heading, double[] g, double[] d) {
    assertClose(heading.gd(), dot(g, d));
    assertClose(heading.dd(), dot(d, d));
  }

  private static double[] read(Workspace workspace, Vector vector) {
    double[] values = new double[N];
    workspace.read(vector, values);
    return values;
  }

  private static void assertClose(double[] actual, double[] expected) {
    for (int j = 0; j < expected.length; j++) {
      assertClose(actual[j], expected[j]);
    }
  }

  private static void assertClose(double actual, double expected) {
    assertThat(actual).isFinite().isCloseTo(expected, within(1e-11 * (1 + Math.abs(expected))));
  }
}
