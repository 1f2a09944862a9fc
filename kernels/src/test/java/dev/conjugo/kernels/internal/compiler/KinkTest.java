package dev.conjugo.kernels.internal.compiler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.compiler.hessian.BandPlusLowRank;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import dev.conjugo.kernels.internal.numerics.preconditioner.FullHessian;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KinkTest {
  private static final int N = 40;
  private static final int ROW = N / 2;

  /** Ways to write max(t, 0), where t = a - b. */
  private static final List<String> HINGES =
      List.of(
          "max(T, 0)",
          "max(0, T)",
          "(-min(-T, 0))",
          "(T - min(T, 0))",
          "(T - min(0, T))",
          "(T + max(-T, 0))",
          "((T + abs(T))/2)",
          "((T + abs(-T))/2)",
          "((T + abs(B - A))/2)",
          "(max(A, B) - B)",
          "(max(B, A) - B)",
          "(A - min(B, A))",
          "(max(3*T, 0)/3)",
          "(2*max(T, T/2) - T)",
          "ln(max(exp(T), 1))",
          "if(T > 0, T, 0)",
          "if(T >= 0, T, 0)",
          "if(A < B, 0, T)",
          "(if(B >= A, B, A) - B)");

  /** A smooth function of t, built from the hinges P, Q and R, and its derivatives at 0. */
  private record Smooth(String text, double slope, double curvature) {}

  private static final List<Smooth> SMOOTH =
      List.of(
          new Smooth("P + log1p(exp(T - 2*Q))", 0.5, 0.25),
          new Smooth("P^2 + (Q - T)^2", 0, 2),
          new Smooth("exp(P)*exp(T - Q)", 1, 1),
          new Smooth("(2*P - T)*(2*Q - T) + sin(T + R - P)", 1, 2),
          new Smooth("cos(2*P - T)", 0, -1));

  /** Values of a and b, which tie where x is 0, and the derivatives of t by x[i] and x[i+1]. */
  private record Argument(String a, String b, double byOwn, double byNext) {}

  private static final List<Argument> ARGUMENTS =
      List.of(
          new Argument("x[i]", "0", 1, 0),
          new Argument("1", "(1 + 2*x[i])", -2, 0),
          new Argument("x[i+1]", "x[i]", -1, 1),
          new Argument("(cos(pi*i)^2*x[i])", "(3*x[i+1])", 1, -3),
          new Argument("(x[i]^3)", "tanh(x[i+1])", 0, -1));

  @Test
  void aSmoothFunctionHasItsTrueDerivativesHoweverItsKinksAreSpelt() {
    var random = new Random(1);
    for (int trial = 0; trial < 100 * Integer.getInteger("conjugo.test.seeds", 4); trial++) {
      Smooth smooth = SMOOTH.get(random.nextInt(SMOOTH.size()));
      Argument t = ARGUMENTS.get(random.nextInt(ARGUMENTS.size()));
      String term = smooth.text;
      for (String hinge : List.of("P", "Q", "R")) {
        term = term.replace(hinge, "(" + HINGES.get(random.nextInt(HINGES.size())) + ")");
      }
      term = term.replace("T", "(A - B)").replace("A", t.a).replace("B", t.b);
      Plan plan = plan("sum(i=1..n-1: " + term + ")");
      assertThat(Evaluation.of(plan, new double[N]).g()[ROW])
          .as("slope of %s", term)
          .isCloseTo(smooth.slope * (t.byOwn + t.byNext), within(1e-14));
      assertThat(curvatureAtZero(plan))
          .as("curvature of %s", term)
          .isCloseTo(smooth.curvature * (t.byOwn * t.byOwn + t.byNext * t.byNext), within(1e-13));
      assertThat(productAtZero(plan))
          .as("product of %s", term)
          .isCloseTo(smooth.curvature * (t.byOwn * t.byOwn + t.byNext * t.byNext), within(1e-13));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          max(x[1],0) + log1p(exp(-abs(x[1]))) - x[1] + x[1]^2                   | -0.5
          max(x[1], 0) + min(0, exp(x[1]) - 1)                                   | 1
          sum(i=1..n: max(x[i], 0)) + sum(j=1..n: min(x[j], 0))                  | 1
          max(sum(i=1..n: x[i]), 0) - max(sum(j=1..n: -x[j]), 0)                 | 1
          sum(r=1..n: max(z[r], 0) + log1p(exp(-abs(z[r])))) where z[r] = sum(j=1..n: x[j]*cos(r*j - r)) | 20
          sum(i=1..n: max(x[k[i]], 0) + min(x[i], 0)) where k[i] = mod(3*i, n) + 1 | 1
          softplus(x[1]) + if(x[1] < 0, 0, x[1]) + min(x[1], 0)                  | 1.5
          """)
  void kinksCancelAcrossSumsAndOnEveryPath(String formula, double slope) {
    assertThat(Evaluation.of(formula, new double[N]).g()[0]).isCloseTo(slope, within(1e-13));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(i=1..n: abs(x[i]))",
        "sum(i=1..n: abs(x[i])) + sum(i=2..n: abs(x[i] - x[i-1]))",
        "sum(i=1..n: max(x[i], 0) + max(-x[i], 0))",
        "sum(i=1..n: max(0, x[i]) + abs(x[i]) - 2*min(0, x[i]) + x[i]^2)",
        "sum(i=1..n: i*max(0, x[i]))",
        "sum(i=1..n: sqrt(max(0, x[i])) + i*abs(x[i]))",
        "sum(i=1..n: if(x[i] > 0, x[i]^0.25, 0) + i*abs(x[i]))"
      })
  void aMinimumAtAKinkHasNoSlope(String formula) {
    assertThat(Evaluation.of(formula, new double[N]).g())
        .containsExactly(new double[N], within(0.0));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "max(0, x[i])^2 + i*min(x[i], 0)^3 + max(0, 1 - x[i])^1.5",
        "i*max(0, x[i])^2 + i*abs(x[i])",
        "softplus(x[i]) + i*abs(x[i])"
      })
  void hingePowersAndSoftplusNeedNoTestForATie(String term) {
    for (Loop loop : plan("sum(i=1..n: " + term + ")").gradient().body()) {
      assertThat(Expr.reachable(loop.outputs())).noneMatch(node -> node.op() == Op.EQUAL);
    }
  }

  @Test
  void theRootOfAHingeKeepsAFiniteCurvature() {
    assertThat(curvatureAtZero(plan("sum(i=1..n: (x[i] - 1)^2 + (abs(x[i])/3)^1.5)"))).isEqualTo(2);
  }

  /** The diagonal entry of the middle row, by a product with the Hessian. */
  private static double productAtZero(Plan plan) {
    try (Engine engine = Engines.open("scalar", 1)) {
      var formula = new PlannedFormula(plan);
      Workspace workspace = formula.open(engine, new double[N]);
      workspace.evaluate();
      return FullHessian.of(formula)
          .orElseThrow()
          .open(workspace)
          .dense(engine.allocate(N), engine.allocate(N), () -> {})[ROW][ROW];
    }
  }

  private static Plan plan(String formula) {
    return Planner.plan(Formula.parse(formula), N, Map.of(), Map.of());
  }

  /** An inner entry of the Hessian's diagonal. */
  private static double curvatureAtZero(Plan plan) {
    var atZero =
        new Rewriter(
            node ->
                switch (node.op()) {
                  case LOAD -> node.graph().constant(0);
                  case INDEX -> node.graph().constant(ROW);
                  default -> node;
                });
    return plan.hessians().curvature().orElseThrow().entries().stream()
        .filter(loop -> loop.box().from(0) <= ROW && ROW < loop.box().to(0))
        .flatMap(loop -> loop.stores().stream())
        .filter(store -> store.array() == BandPlusLowRank.blockEntry(0, 0))
        .mapToDouble(store -> atZero.apply(store.value()).value())
        .sum();
  }
}
