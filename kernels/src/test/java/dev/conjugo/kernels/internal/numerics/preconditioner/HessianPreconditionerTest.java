package dev.conjugo.kernels.internal.numerics.preconditioner;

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
import dev.conjugo.kernels.internal.compiler.hessian.BandPlusLowRank;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.host.band.HostBand;
import dev.conjugo.kernels.internal.numerics.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Preconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class HessianPreconditionerTest {
  private final Engine engine = Engines.open("scalar", 1);

  private final Map<Workspace, HessianPreconditioner> preconditioners = new HashMap<>();

  @AfterEach
  void close() {
    engine.close();
  }

  /** These are convex with a small gradient, so that no pivot is raised and M is the Hessian. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sum(i=1..n: exp(x[i]) - x[i] + (i/n)*x[i]^2)                                  | 0 | 0
      sum(i=1..floor(n/3): (x[3*i] - x[3*i-2]*x[3*i-1] + x[3*i-1])^2) + Q           | 0 | 0
      sum(i=1..n-1: exp(x[i+1] - x[i]) - x[i+1] + x[i]) + Q/100                     | 1 | 0
      sum(i=1..n-1: (x[i+1] - x[i])^2) + x[1]^2 + x[n]^2                            | 1 | 0
      sum(i=2..n-1: (x[i+1] - 2*x[i] + x[i-1])^2) + Q/1e6                           | 2 | 0
      sum(i=1..n: (x[i] + if(i > 3, x[i-3], 0)*(1 + x[i]))^2) + (x[2] - x[3])^2 + Q | 3 | 0
      sum(i=1..n: (x[i] + x[i]^2 - x[1]/9)^2) + Q                                   | 0 | 2
      sum(i=1..n-2: (x[i] + x[i+1] + x[n] + x[1]*x[i])^2) + Q                       | 1 | 4
      Q + sum(i=1..n: sin(x[i])*i/n)^2                                              | 0 | 1
      sum(i=1..n: (x[i] + S/n)^2) + Q                                               | 0 | 2
      """)
  void invertsTheHessianThatFiniteDifferencesGive(String body, int width, int columns) {
    Formula formula =
        Formula.parse(body + " where Q = sum(j=1..n: x[j]^2); S = sum(j=1..n: tanh(x[j]))");
    for (int n :
        new int[] {13, 2 * HostBand.CHUNK - 1, 2 * HostBand.CHUNK, 4 * HostBand.CHUNK + 5}) {
      Plan plan = Planner.plan(formula, n, Map.of(), Map.of());
      BandPlusLowRank curvature = plan.hessians().curvature().orElseThrow();
      assertThat(List.of(curvature.exact(), curvature.width(), curvature.columns().size()))
          .containsExactly(true, width, columns);
      double[] x = combine(1e-7, point(1, n), 0, new double[n]);
      double[] z = point(2, n);
      double[] product =
          combine(
              5e4,
              Evaluation.of(plan, combine(1, x, 1e-5, z)).g(),
              -5e4,
              Evaluation.of(plan, combine(1, x, -1e-5, z)).g());
      assertThat(apply(open(plan, x), product)).as("n = %d", n).containsExactly(z, within(1e-6));
    }
  }

  @Test
  void saysWhatItLeavesOut() {
    assertThat(curvature("sum(i=1..n-50: (x[i] - x[i+50])^2)").exact()).isFalse();
    assertThat(curvature("sum(i=1..n-50: (x[i] - x[i+50])^2)").constant()).isTrue();
    assertThat(curvature("sum(i=1..n: x[i]^2)^2").constant()).isFalse();
    assertThat(plan("sum(i=1..n: x[i]*x[mod(3*i, n) + 1])").hessians().curvature()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"PREFIX", "SCATTERED", "RAGGED"})
  void isSymmetricAndPositiveWhereTheHessianIsNot(Kind kind) {
    for (int seed = 0; seed < 6; seed++) {
      int n = 100 + seed;
      Workspace workspace = open(RandomFormulas.sample(seed, kind, true).plan(n), point(seed, n));
      double[] u = point(10, n);
      double[] v = point(11, n);
      double uu = dot(u, apply(workspace, u));
      double vv = dot(v, apply(workspace, v));
      assertThat(List.of(uu, vv)).allMatch(value -> value > 0);
      assertThat(dot(u, apply(workspace, v)))
          .isCloseTo(dot(v, apply(workspace, u)), within(1e-9 * Math.sqrt(uu * vv)));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DIAGONAL", "BLOCKS", "CHAIN", "ARROW", "GLOBAL"})
  void newtonTurnsToMinusTheInverseTimesTheNewGradient(Kind kind) {
    for (int seed = 0; seed < 6; seed++) {
      int n = 100 + seed;
      Workspace workspace = open(RandomFormulas.sample(seed, kind, true).plan(n), point(seed, n));
      HessianPreconditioner newton = preconditioners.get(workspace);
      newton.setDirection(1e-3);
      workspace.probe(1e-3);
      DirectionProducts heading = newton.advance(1e-3, 0.5);
      Trial ahead = workspace.probe(0.5);
      workspace.probe(0.25);
      assertThat(workspace.probe(0.5)).isEqualTo(ahead);
      double[] g = new double[n];
      double[] d = new double[n];
      workspace.read(workspace.g(), g);
      workspace.read(workspace.d(), d);
      assertThat(combine(1, d, 1, apply(workspace, g)))
          .containsExactly(new double[n], within(1e-9 * Math.sqrt(heading.dd())));
      assertThat(heading.gd()).isNegative();
    }
  }

  private static BandPlusLowRank curvature(String formula) {
    return plan(formula).hessians().curvature().orElseThrow();
  }

  private static Plan plan(String formula) {
    return Planner.plan(Formula.parse(formula), 200, Map.of(), Map.of());
  }

  private Workspace open(Plan plan, double[] x) {
    var formula = new PlannedFormula(plan);
    Workspace workspace = formula.open(engine, x);
    preconditioners.put(
        workspace,
        HessianStructure.of(formula).orElseThrow().open(workspace, new Safeguards(0.5, 1.05, 0)));
    workspace.evaluate();
    return workspace;
  }

  private double[] apply(Workspace workspace, double[] values) {
    Vector v = engine.allocate(values.length);
    Vector z = engine.allocate(values.length);
    workspace.write(values, v);
    Preconditioner preconditioner = preconditioners.get(workspace);
    preconditioner.update();
    preconditioner.apply(v, z);
    double[] result = new double[values.length];
    workspace.read(z, result);
    return result;
  }
}
