package dev.conjugo;

import java.util.List;

/**
 * Problems for choosing the constants of {@code auto}. None is built in or appears in a reported
 * benchmark. {@link #main} prints the figures that its tuning constants cite.
 */
final class TuningSet {
  /** Each is followed by {@link #NAMES}. */
  static final List<String> FORMULAS =
      List.of(
          "sum(i=1..n: w(i)*log(1 + (x[i] - 3*u(i))^2))",
          "sum(i=1..n: w(i)*sqrt(0.01 + (x[i] - 20*u(i))^2))",
          "sum(i=1..n: w(i)*(x[i]^2 - 1 - u(i)/2)^2 + u(i)*x[i])",
          "sum(i=1..n: softplus(w(i)*(u(i) - x[i])) + x[i]^2/100)",
          "sum(i=1..n/2: w(i)*(x[2*i] - sin(2*x[2*i-1]))^2 + (x[2*i-1] - 2*u(i))^2)",
          "sum(i=1..n/2: (x[2*i]*exp(x[2*i-1]) - 2 - u(i))^2 + (x[2*i]*exp(-x[2*i-1]) - 1)^2)",
          "sum(i=1..n/4: w(i)*(x[4*i]^2 + x[4*i-1]^2 - 4)^2 + (x[4*i-2] - x[4*i]*x[4*i-3])^2 + (x[4*i-3] - u(i))^2 + (x[4*i] - 1)^2)",
          "sum(i=1..n: (x[i] - u(i))^2) + sum(i=2..n: sqrt(0.001 + (x[i] - x[i-1])^2))",
          "sum(i=1..n: (x[i]^2 - 1)^2 + u(i)*x[i]/5) + 20*sum(i=2..n: (x[i] - x[i-1])^2)",
          "sum(i=1..n: 1 - cos(x[i] - u(i))) + sum(i=2..n: w(i)*(x[i] - x[i-1])^2)",
          "sum(i=1..n: log(1 + (x[i] - 2*u(i))^2)) + 500*sum(i=3..n: (x[i] - 2*x[i-1] + x[i-2])^2)",
          "sum(i=2..n: exp(x[i] - x[i-1]) + exp(x[i-1] - x[i])) + sum(i=1..n: (x[i] - 9*u(i))^2)/50",
          "sum(i=2..n: w(i)*(x[i] - 0.9*tanh(x[i-1]))^2) + sum(i=1..n: (x[i] - u(i))^2)",
          "sum(i=2..n: w(i)*(tanh(x[i]) - x[1]*u(i))^2 + x[i]^2) + (x[1] - 1)^2",
          "sum(i=1..n: w(i)*(x[i] - u(i))^2) + (sum(i=1..n: x[i]^2) - n)^2/n",
          "sum(i=1..n-50: (x[i+1] - x[i])^2 + (x[i+50] - x[i])^2) + sum(i=1..n: (x[i] - u(i))^4)/10",
          "sum(i=1..n-50: w(i)*((x[i+1] - x[i])^2 + (x[i+50] - x[i])^2)) + sum(i=1..n: (x[i] - u(i))^2)",
          "sum(i=1..n-50: sqrt(0.01 + (x[i+1] - x[i])^2 + (x[i+50] - x[i])^2)) + sum(i=1..n: (x[i] - u(i))^2)",
          "sum(i=1..n-50: (x[i+50] - x[i])^2) + sum(i=1..n: w(i)*(x[i]^2 - 1)^2)",
          "sum(i=1..n-50: (2 + u(i))*(x[i+50] - x[i])^2) + sum(i=1..n: exp(x[i]) - (2 + u(i))*x[i])/20",
          "sum(i=1..n/2: 1e4*w(i)*(x[2*i] - exp(x[2*i-1]))^2 + (x[2*i-1] - u(i))^2)",
          "sum(i=1..n/2: 1e3*w(i)*(x[2*i]*x[2*i-1] - 1)^2 + (x[2*i-1] - 2 - u(i))^2)");

  /** Rough data in [-1, 1], and weights from 1/20 to 20. */
  private static final String NAMES = " where u(k) = sin(k*k); w(k) = exp(3*sin(7*k*k))";

  private TuningSet() {}

  static Result solve(String formula, int n) {
    Minimizer minimizer = Minimizer.builder().tolerance(1e-6).maxIterations(3000).build();
    return minimizer.minimize(Objective.formula(formula + NAMES), Functions.around(0.7, n));
  }

  /**
   * Prints the geometric mean of the evaluations, below and above the size that counts as large.
   */
  public static void main(String[] args) {
    double logs = 0;
    for (String formula : FORMULAS) {
      logs +=
          Math.log(
              (double) solve(formula, 2000).evaluations() * solve(formula, 40_000).evaluations());
    }
    System.out.printf("%.1f%n", Math.exp(logs / (2 * FORMULAS.size())));
  }
}
