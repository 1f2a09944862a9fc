package dev.conjugo.bench.internal.problem;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.formula.Formula;
import dev.conjugo.kernels.internal.plan.Planner;
import dev.conjugo.kernels.internal.problems.Catalogue;
import dev.conjugo.kernels.internal.problems.Inputs;
import dev.conjugo.kernels.internal.problems.Problem;
import dev.conjugo.kernels.internal.problems.Starts;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.PlannedFormula;
import java.util.Map;

/**
 * A problem at one size, with the start and the stop test that every solver gets.
 *
 * @param start callers must not change it
 * @param tolerance a solve has converged when no gradient entry exceeds this
 */
@SuppressWarnings("ArrayRecordComponent") // Too large to copy, and never compared.
public record Workload(String id, String formula, Inputs inputs, double[] start, double tolerance) {
  /** A solve of a test function has converged when no gradient entry exceeds this. */
  public static final double TOLERANCE = Problem.USUAL_TOLERANCE;

  /** Without it all blocks of a problem would be alike, and n would not matter. */
  private static final double PERTURBATION = 0.1;

  /** A problem of the catalogue, or one of the formulas that stand for a user's own. */
  public static Workload of(String id, int n) {
    return switch (id) {
      case "typed-rosenbrock" ->
          typed(
              id, "sum(k=1..n/2: (x[2*k-1] - 1)^2 + 100*(x[2*k-1]^2 - x[2*k])^2)", "(-1.2, 1)", n);
      case "typed-grid" ->
          typed(
              id,
              """
              sum(j=1..n/100-1: sum(i=1..99:
                (z(i+1, j) - z(i, j))^2 + (z(i, j+1) - z(i, j))^2 + z(i, j)^4))
              where z(i, j) = x[i + (j - 1)*100]
              """,
              "1",
              n);
      case "typed-scatter" -> typed(id, "sum(i=1..n: (x[i]^2 - x[mod(7919*i, n) + 1])^2)", "2", n);
      case "typed-cube" ->
          typed(
              id,
              """
              h^3*(sum(k=0..p: sum(j=0..p: sum(i=0..p: ((v(i+1, j, k) - v(i, j, k))^2
                + (v(i, j+1, k) - v(i, j, k))^2 + (v(i, j, k+1) - v(i, j, k))^2)/(2*h^2))))
                - 5*sum(k=1..n: x[k]))
              where v(i, j, k) = if(i >= 1 and i <= p and j >= 1 and j <= p and k >= 1 and k <= p,
                  x[i + (j - 1)*p + (k - 1)*p^2], 0);
                p = floor(n^(1/3) + 0.5); h = 1/(p + 1)
              """,
              "0",
              n);
      case "typed-periodic" ->
          typed(
              id,
              """
              h^2*sum(j=1..p: sum(i=1..p:
                ((v(i+1, j) - v(i, j))^2 + (v(i, j+1) - v(i, j))^2)/(2*h^2) + v(i, j)^2/2 - 5*v(i, j)))
              where v(i, j) = x[mod(i - 1, p) + 1 + mod(j - 1, p)*p]; p = sqrt(n); h = 1/p
              """,
              "0",
              n);
      default -> {
        Problem problem = Catalogue.find(id);
        double[] start =
            Starts.perturb(problem.start(n), problem.application() == null ? PERTURBATION : 0);
        yield new Workload(
            problem.id(), problem.formula(), problem.inputs(n), start, problem.tolerance());
      }
    };
  }

  /** The passes that cover about this many variables, or entries of the largest array. */
  public int batch(int elements) {
    long largest = inputs.data().values().stream().mapToLong(Data::length).max().orElse(0);
    return (int) Math.max(1, elements / Math.max(start.length, largest));
  }

  public BoundObjective bind() {
    return new PlannedFormula(
        Planner.plan(Formula.parse(formula), start.length, inputs.parameters(), inputs.data()));
  }

  public Objective objective() {
    Objective objective = Objective.formula(formula);
    for (Map.Entry<String, Double> parameter : inputs.parameters().entrySet()) {
      objective = objective.with(parameter.getKey(), parameter.getValue());
    }
    for (Map.Entry<String, double[]> array : inputs.arrays().entrySet()) {
      objective = objective.with(array.getKey(), array.getValue());
    }
    for (Map.Entry<String, int[]> array : inputs.indices().entrySet()) {
      objective = objective.with(array.getKey(), array.getValue());
    }
    return objective;
  }

  /** The largest gradient entry at x, by the formula on the scalar backend. */
  public double gradientNorm(double[] x) {
    return Minimizer.builder()
        .backend("scalar")
        .method(Method.PKT)
        .maxIterations(0)
        .build()
        .minimize(objective(), x)
        .gradientNorm();
  }

  /** Whether a norm from other code confirms convergence. That code rounds differently. */
  public boolean confirms(double gradientNorm) {
    return gradientNorm <= 1.01 * tolerance;
  }

  /** Asks both the formula and the hand-written gradient, since a solver uses at most one. */
  public void verifyConverged(double[] x) {
    double byHand = HeadlineProblem.find(id).map(problem -> problem.gradientNorm(x)).orElse(0.0);
    double norm = Math.max(byHand, gradientNorm(x));
    if (!confirms(norm)) {
      throw Unmeasured.fails("It claims to converge where max|g| = " + Numbers.rounded(norm) + ".");
    }
  }

  private static Workload typed(String id, String formula, String start, int n) {
    double[] point = Starts.perturb(Starts.of(start, n), PERTURBATION);
    return new Workload(id, formula, Inputs.of(Map.of()), point, TOLERANCE);
  }
}
