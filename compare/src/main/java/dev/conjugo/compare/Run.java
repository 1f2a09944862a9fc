package dev.conjugo.compare;

import dev.conjugo.compare.internal.results.Measurement;

/**
 * How one method fared on one problem of one size.
 *
 * @param method the method's name in the campaign
 * @param problem the problem's name
 * @param n the number of variables
 * @param status the id of the solver's verdict, such as {@code converged}
 * @param iterations the steps taken
 * @param evaluations the evaluations of f, each with its gradient
 * @param seconds the least wall time among the timed repeats
 * @param f the final value
 * @param gradientNorm the final gradient, in the norm of the stopping test
 */
public record Run(
    String method,
    String problem,
    int n,
    String status,
    long iterations,
    long evaluations,
    double seconds,
    double f,
    double gradientNorm) {

  static Run of(Measurement run) {
    return new Run(
        run.method(),
        run.instance().problem(),
        run.instance().n(),
        run.status(),
        run.iterations(),
        run.evaluations(),
        run.seconds(),
        run.f(),
        run.gradientNorm());
  }

  /** Whether the run met the gradient tolerance within its budget. */
  public boolean solved() {
    return status.equals("converged");
  }
}
