package dev.conjugo.kernels.internal.numerics.preconditioner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The diagonal and the entries, against products with the Hessian. */
class HessianFormsTest {
  private static final Safeguards EXACT = new Safeguards(1e300, 1.05, 0);
  private static final String GRID =
      " where v(i, j) = if(i >= 1 and i <= 9 and j >= 1 and j <= 7, x[i + (j - 1)*9], 0);"
          + " z(i, j) = x[mod(i - 1, 9) + 1 + mod(j - 1, 7)*9]";
  private static final int N = 63;

  private final Engine engine = Engines.open("scalar", 1);

  @AfterEach
  void close() {
    engine.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(i=2..n: exp(x[i]*x[i-1]) + x[i]^4)",
        "sum(j=0..7: sum(i=0..9: sqrt(1 + (v(i+1, j) - v(i, j))^2 + (v(i, j+1) - v(i, j))^2)))"
            + GRID,
        "sum(i=1..n: cos(x[i] - 2*x[mod(i + 4, n) + 1]) + x[mod(3*i, n) + 1]^3)",
        "sum(r=1..200: softplus(sum(j=1..n: sin(r*j)*x[j]))) + sum(j=1..n: x[j]^4)",
        "sum(r=1..200: (sum(j=1 + floor(r/9)..1 + floor(r/4): cos(r*j)*x[j]) - 1)^4)",
        "sum(i=1..n: (sum(j=1..i: x[j]) - 1)^4)"
      })
  void theDiagonalIsTheHessians(String text) {
    BoundObjective formula = bind(text);
    Workspace workspace = open(formula);
    DiagonalPreconditioner jacobi =
        HessianDiagonal.of(formula).orElseThrow().open(workspace, EXACT);
    jacobi.update();
    double[] actual = new double[N];
    workspace.read(jacobi.diagonal(), actual);
    double[][] hessian =
        FullHessian.of(formula)
            .orElseThrow()
            .open(workspace)
            .dense(engine.allocate(N), engine.allocate(N), () -> {});
    for (int i = 0; i < N; i++) {
      assertThat(actual[i]).isCloseTo(hessian[i][i], within(1e-11 * (1 + Math.abs(hessian[i][i]))));
    }
  }

  /** These Hessians are Laplacians, and so small that the cycle is a direct solve. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "sum(j=0..7: sum(i=0..9: exp(v(i+1, j) - v(i, j)) + (2 + sin(i))*(v(i, j+1) - v(i, j))^4)) + sum(k=1..n: exp(x[k]))"
            + GRID,
        "sum(j=1..7: sum(i=1..9: sqrt(1 + (z(i+1, j) - z(i, j))^2) + (z(i+1, j+1) - z(i, j))^2 + exp(z(i, j))))"
            + GRID,
        "sum(i=1..n: exp(x[i] - x[mod(5*i, n) + 1]) + x[i]^2)",
        "sum(r=1..n-1: exp(sum(j=r..r+1: (2*(j - r) - 1)*x[j]))) + sum(i=1..n: x[i]^2)"
      })
  @MethodSource("randomLaplacians")
  void multigridInvertsTheHessian(String text) {
    BoundObjective formula = bind(text);
    Workspace workspace = open(formula);
    MultigridPreconditioner multigrid =
        LaplacianStructure.of(formula).orElseThrow().open(workspace, EXACT);
    Vector z = engine.allocate(N);
    Vector product = engine.allocate(N);
    multigrid.update();
    multigrid.apply(workspace.g(), z);
    FullHessian.of(formula).orElseThrow().open(workspace).multiply(z, product);
    assertThat(engine.fetch(product)).containsExactly(engine.fetch(workspace.g()), within(1e-10));
  }

  /** Convex links at random shifts, with any boundary, and some sums that are out of step. */
  static Stream<String> randomLaplacians() {
    var random = new Random(1);
    List<String> links =
        List.of("exp(%s)", "(2 + sin(i*j))*(%s)^2", "cosh(%s)", "softplus(2*(%s))");
    List<String> odd =
        List.of(
            "0",
            "sum(k=1..20: exp(x[mod(k*k, n) + 1]))",
            "sum(k=1..n: (x[k] - x[mod(5*k, n) + 1])^2)");
    return Stream.generate(
            () -> {
              String node = random.nextBoolean() ? "v" : "z";
              var term = new StringJoiner(" + ");
              for (int k = 0; k <= random.nextInt(3); k++) {
                term.add(
                    links
                        .get(random.nextInt(links.size()))
                        .formatted(
                            "%s(i + %s, j + %s) - %s(i, j)"
                                .formatted(
                                    node, random.nextInt(5) - 2, 1 + random.nextInt(2), node)));
              }
              return "sum(j=1..7: sum(i=1..9: %s)) + sum(k=1..n: exp(x[k])) + %s"
                      .formatted(term, odd.get(random.nextInt(odd.size())))
                  + GRID;
            })
        .limit(20L * Integer.getInteger("conjugo.test.seeds", 4));
  }

  private static BoundObjective bind(String text) {
    return new PlannedFormula(Planner.plan(Formula.parse(text), N, Map.of(), Map.of()));
  }

  private Workspace open(BoundObjective formula) {
    Workspace workspace = formula.open(engine, new Random(1).doubles(N, -0.5, 0.5).toArray());
    workspace.evaluate();
    return workspace;
  }
}
