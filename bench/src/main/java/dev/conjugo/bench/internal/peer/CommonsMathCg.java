package dev.conjugo.bench.internal.peer;

import dev.conjugo.bench.internal.problem.HeadlineProblem;
import dev.conjugo.internal.driver.Outcome;
import dev.conjugo.internal.driver.Verdict;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunctionGradient;
import org.apache.commons.math3.optim.nonlinear.scalar.gradient.NonLinearConjugateGradientOptimizer;
import org.apache.commons.math3.optim.nonlinear.scalar.gradient.NonLinearConjugateGradientOptimizer.Formula;

/** Commons Math's Polak-Ribiere CG, with its default line search. */
final class CommonsMathCg implements Peer {
  private final HeadlineProblem problem;
  private final double[] start;
  private double[] point;
  private boolean converged;

  CommonsMathCg(HeadlineProblem problem, double[] start) {
    this.problem = problem;
    this.start = start;
    point = start;
  }

  @Override
  public Outcome solve(double seconds) {
    long began = System.nanoTime();
    converged = false;
    var solver =
        new NonLinearConjugateGradientOptimizer(
            Formula.POLAK_RIBIERE,
            (iteration, before, after) -> converged || System.nanoTime() - began > seconds * 1e9);
    Verdict verdict;
    try {
      point =
          solver
              .optimize(
                  MaxEval.unlimited(),
                  GoalType.MINIMIZE,
                  new InitialGuess(start),
                  new ObjectiveFunction(problem::value),
                  new ObjectiveFunctionGradient(this::gradient))
              .getPointRef();
      verdict = converged ? Verdict.CONVERGED : Verdict.CUT_OFF;
    } catch (MathIllegalStateException searchFailed) {
      verdict = Verdict.GAVE_UP;
    }
    // Its own count includes the check that ends the run.
    return new Outcome(verdict, solver.getIterations() - 1L, solver.getEvaluations());
  }

  @Override
  public String algorithm() {
    return "Commons Math's Polak-Ribiere CG";
  }

  @Override
  public double[] point() {
    return point;
  }

  /** Called once an iteration, at the new point, whose gradient the checker is not shown. */
  private double[] gradient(double[] x) {
    double[] gradient = new double[x.length];
    problem.evaluate(x, gradient);
    converged = Peer.isSmall(gradient);
    return gradient;
  }
}
