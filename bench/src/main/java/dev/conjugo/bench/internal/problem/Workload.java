package dev.conjugo.bench.internal.problem;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import dev.conjugo.kernels.internal.numerics.workspace.PerVariable;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Inputs;
import dev.conjugo.problems.internal.Problem;
import dev.conjugo.problems.internal.Starts;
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
  static final double PERTURBATION = 0.1;

  /** A problem of the catalogue, or one of the formulas that stand for a user's own. */
  public static Workload of(String id, int n) {
    return TypedProblems.find(id, n).orElseGet(() -> of(Catalogue.find(id), n));
  }

  /** The amplitude of what is added to the problem's start. */
  public static double perturbation(Problem problem) {
    return problem.application() == null ? PERTURBATION : 0;
  }

  /** The passes that cover about this many variables, or entries of the largest array. */
  public int batch(int elements) {
    long largest = inputs.data().values().stream().mapToLong(Data::length).max().orElse(0);
    return (int) Math.max(1, elements / Math.max(start.length, largest));
  }

  /** The same under further bounds or a penalty. */
  public Workload under(BoundsAndPenalty further) {
    return new Workload(id, formula, inputs.under(further), start, tolerance);
  }

  public BoundObjective bind() {
    return new PlannedFormula(
            Planner.plan(Formula.parse(formula), start.length, inputs.parameters(), inputs.data()))
        .under(inputs.constraints());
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
    PerVariable lower = inputs.constraints().lower();
    PerVariable upper = inputs.constraints().upper();
    objective = objective.plusL1(inputs.constraints().weights().uniform());
    return lower.array() != null && upper.array() != null
        ? objective.within(lower.array(), upper.array())
        : objective.within(lower.uniform(), upper.uniform());
  }

  /** The value at x, by the formula on the scalar backend. */
  public double value(double[] x) {
    return evaluate(x).f();
  }

  /** The largest gradient entry at x, by the formula on the scalar backend. */
  public double gradientNorm(double[] x) {
    return evaluate(x).gradientNorm();
  }

  /** Whether a norm from other code confirms convergence. That code rounds differently. */
  public boolean confirms(double gradientNorm) {
    return gradientNorm <= 1.01 * tolerance;
  }

  /**
   * Asks both the formula and the hand-written gradient, since a solver uses at most one.
   *
   * @return the formula's value at x
   */
  public double verifyConverged(double[] x) {
    Result byFormula = evaluate(x);
    double byHand = HeadlineProblem.find(id).map(problem -> problem.gradientNorm(x)).orElse(0.0);
    double norm = Math.max(byHand, byFormula.gradientNorm());
    if (!confirms(norm)) {
      throw Unmeasured.fails("It claims to converge where max|g| = " + Numbers.rounded(norm) + ".");
    }
    return byFormula.f();
  }

  private Result evaluate(double[] x) {
    return Minimizer.builder()
        .backend("scalar")
        .method(Method.PKT)
        .maxIterations(0)
        .build()
        .minimize(objective(), x);
  }

  private static Workload of(Problem problem, int n) {
    double[] start = Starts.perturb(problem.start(n), perturbation(problem));
    return new Workload(
        problem.id(), problem.formula(), problem.inputs(n), start, problem.tolerance());
  }
}
