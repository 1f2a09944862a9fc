package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SolverTest {
  private static final int P = 30;
  private static final int N = P * P;
  private static final Objective STEP =
      Objective.formula(
          """
          sum(i=1..p: sum(j=1..p: (u[i, j] - old[i, j])^2/2 + dt*w[i, j]*sqrt(1 + u[i, j]^4)))
            + dt*sum(i=1..p-1: sum(j=1..p-1: (u[i+1, j] - u[i, j])^2 + (u[i, j+1] - u[i, j])^2))
          over u[p, p] where p = rows(old)
          """);

  @ParameterizedTest
  @ValueSource(strings = {"auto", "pkt", "lbfgs", "bfgs", "newton-cg"})
  void eachStepIsThatOfAFreshSolve(String method) {
    Minimizer minimizer = Minimizer.builder().method(Method.byId(method)).build();
    double[] u = random(1);
    double[] w = new double[N];
    Arrays.fill(w, 0.5);
    try (Solver solver = minimizer.prepare(STEP, N)) {
      for (double dt : new double[] {0.5, 1, 300, 290, 0.01, 0, 2, 1}) {
        w[(int) dt] = dt > 1 ? 0 : 2;
        Result fresh =
            minimizer.minimize(STEP.with("old", u, P, P).with("w", w, P, P).with("dt", dt), u);
        double[] before = u.clone();
        Result result =
            solver.set("old", Matrix.dense(P, P, u)).set("w", w, P, P).set("dt", dt).minimize(u);
        assertSame(result, fresh);
        assertThat(u).as("the last result").containsExactly(before);
        u = result.x();
        u[7] += 1;
      }
    }
  }

  @Test
  void newStructureIsPlannedAgain() {
    Objective fit =
        Objective.formula(
            "sum(k=1..m: (x[t[k]] - y[k])^2) + sum(i=1..n: (sum(j=1..n: A[i, j]*x[j]) - s)^2) where s = 1");
    int[] t = {1, 2, 2};
    double[] y = {1, 2, 4};
    int[] columns = {0, 1};
    Supplier<Matrix> a = () -> Matrix.csr(2, 2, new int[] {0, 1, 2}, columns, new double[] {1, 3});
    Minimizer minimizer = Minimizer.builder().build();
    Objective all = fit.with("t", t).with("y", y).with("A", a.get());
    try (Solver solver = minimizer.prepare(all, 2)) {
      double[] start = new double[2];
      assertSame(solver.set("m", 3).minimize(start), minimizer.minimize(all.with("m", 3), start));
      all = all.with("m", 2);
      assertSame(solver.set("m", 2).minimize(start), minimizer.minimize(all, start));
      t[1] = 1;
      assertSame(solver.set("t", t).minimize(start), minimizer.minimize(all, start));
      columns[0] = 1;
      assertSame(solver.set("A", a.get()).minimize(start), minimizer.minimize(all, start));
      all = all.with("s", 5);
      assertSame(solver.set("s", 5).minimize(start), minimizer.minimize(all, start));
      assertThatThrownBy(() -> solver.set("m", 4).minimize(start))
          .hasMessageContaining("out of range");
      assertSame(solver.set("m", 2).minimize(start), minimizer.minimize(all, start));
    }
  }

  @Test
  void boundsAndPenaltiesAreReplaced() {
    double[] y = random(2);
    Objective nearest =
        Objective.formula("sum(i=1..n: (x[i] - y[i])^2/2 + c*abs(x[i])) over x[n] <= top")
            .with("y", y);
    try (Solver solver = Minimizer.builder().build().prepare(nearest.within(0, 0.1), N)) {
      double[] lower = new double[N];
      for (double[] row :
          new double[][] {
            {0.1, 0.2, -9, 9}, {0.3, 0.1, -0.2, 0.4}, {0, 0, -0.1, 0.3}, {0.2, 0, -0.5, 0.3}
          }) {
        Arrays.fill(lower, row[2]);
        double[] x =
            solver
                .set("c", row[0])
                .plusL1(row[1])
                .within(lower, 9)
                .set("top", row[3])
                .minimize(y)
                .x();
        double[] expected =
            Arrays.stream(y)
                .map(v -> Math.signum(v) * Math.max(0, Math.abs(v) - row[0] - row[1]))
                .map(v -> Math.max(row[2], Math.min(row[3], v)))
                .toArray();
        assertThat(x).containsExactly(expected, within(1e-9));
      }
    }
  }

  @Test
  void aPoleThatNewNumbersBringIsNotCrossed() {
    Objective well = Objective.formula("sum(i=1..n: (x[i] + 2)^2 + 1e-3/(exp(x[i]) + c)^2)");
    Minimizer minimizer = Minimizer.builder().method(Method.LBFGS).build();
    try (Solver solver = minimizer.prepare(well, 1)) {
      assertThat(solver.set("c", 1).minimize(new double[] {3}).x()[0]).isNegative();
      assertThat(solver.set("c", -1).minimize(new double[] {3}).x()[0]).isPositive();
    }
  }

  @Test
  void budgetsHoldForEachSolveAndCallbacksWorkToo() {
    Objective code =
        Objective.of(
            (x, g) -> {
              g[0] = Math.exp(x[0]) - 3;
              return Math.exp(x[0]) - 3 * x[0];
            });
    for (Objective objective : List.of(code, Objective.formula("exp(x[1]) - 3*x[1]"))) {
      Solver solver = Minimizer.builder().maxEvaluations(30).build().prepare(objective, 1);
      Result first = solver.minimize(new double[1]);
      for (int k = 0; k < 9; k++) {
        assertThat(solver.minimize(new double[1]).evaluations()).isEqualTo(first.evaluations());
      }
      assertThat(first.x()[0]).isCloseTo(Math.log(3), within(1e-7));
      assertThat(solver.within(0, 1).minimize(new double[1]).x()).containsExactly(1);
      assertThatThrownBy(() -> solver.minimize(new double[2]))
          .hasMessageContaining("prepared for 1");
      assertThatThrownBy(() -> solver.set("c", 1)).hasMessageContaining("'c'");
      solver.close();
      solver.close();
      assertThatThrownBy(() -> solver.minimize(new double[1])).hasMessage("The solver is closed");
    }
  }

  @Test
  void aCompiledObjectiveTakesNewNumbers() {
    try (Backend backend = Backend.open()) {
      Objective cubic =
          Objective.formula("c*sum(i=1..n: y[i]*x[i]^3)")
              .with("c", 1)
              .with("y", new double[] {1, 1});
      CompiledObjective compiled = backend.compile(cubic, 2);
      Vector x = backend.vector(new double[] {1, 2});
      Vector product = backend.zeros(2);
      for (double c : new double[] {2, 3, 0, 1}) {
        assertThat(compiled.set("c", c).set("y", new double[] {c, 1}).value(x))
            .isEqualTo(c * (c + 8));
        compiled.hessianProduct(x, x, product);
        assertThat(backend.dot(product, x)).isEqualTo(6 * c * (c + 8));
      }
    }
  }

  private static void assertSame(Result result, Result fresh) {
    assertThat(result.status()).as(result.toString()).isEqualTo(Status.CONVERGED);
    assertThat(result.x()).containsExactly(fresh.x(), within(1e-5));
  }

  private static double[] random(int seed) {
    return new Random(seed).doubles(N, -1, 1).toArray();
  }
}
