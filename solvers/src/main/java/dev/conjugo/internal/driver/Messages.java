package dev.conjugo.internal.driver;

import static dev.conjugo.internal.Text.brief;

import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Each termination in words: the cause, what was reached, and the remedy.
 *
 * @param left the share of its fall that f seems to have yet to make
 */
@SuppressWarnings("ArrayRecordComponent") // Too large to copy, and never compared.
record Messages(StoppingCriteria criteria, Budget budget, Trial at, double[] x, double left) {
  /** Above this share of the fall, x has fewer than two digits right. */
  private static final double MUCH = 1e-4;

  static final String SADDLE_UNCHECKED =
      " The formula or the memory allowed no second derivatives, so this may be a saddle.";

  static final String SINGLE_PRECISION =
      "it is computed in single precision, with about 7 digits. Compute it in double";
  static final String APPROXIMATE_GRADIENT =
      "its gradient is only approximate, as one from finite differences is. Give it an exact gradient";

  static Stream<String> findings(BoundsAndPenalty constraints) {
    return Stream.of(
            constraints.hasBounds() ? "bounds" : "",
            constraints.hasPenalty() ? "an L1 penalty" : "")
        .filter(finding -> !finding.isEmpty());
  }

  static String differences(double error) {
    return Double.isNaN(error)
        ? " The gradient comes from differences, whose error could not be measured within the budget."
        : " The gradient comes from differences, and is right to about %s.".formatted(brief(error));
  }

  String beyondDifferences() {
    return ("The gradient norm reached %s, but differences cannot confirm the tolerance of %s here. Ask for a"
            + " larger one, or give the gradient or a formula.")
        .formatted(brief(criteria.gradientNorm(at, x.length)), brief(criteria.tolerance()));
  }

  /** What became of the start and what the constraints did, to follow any message. */
  static String on(BoundsAndPenalty constraints, double[] x, int movedIn, boolean remedied) {
    var text = new StringBuilder();
    if (movedIn > 0) {
      text.append(
          " The start was moved inside the bounds in %s of its variables.".formatted(movedIn));
    }
    if (remedied) {
      text.append(
          " The start was changed, since f or its gradient was not finite on a bound or at 0.");
    }
    if (constraints.hasBounds()) {
      text.append(
          " Variables at a bound: %s of %s.".formatted(constraints.countAtBounds(x), x.length));
    }
    if (constraints.hasPenalty()) {
      text.append(
          " Variables that the penalty holds at 0: %s of %s."
              .formatted(constraints.countZeros(x), x.length));
    }
    return text.toString();
  }

  String of(Termination reason) {
    String norm = brief(criteria.gradientNorm(at, x.length));
    String tolerance = brief(criteria.tolerance());
    String reached = reached();
    return switch (reason) {
      case CONVERGED ->
          "The gradient norm, %s, is within the tolerance of %s%s."
              .formatted(
                  norm,
                  tolerance,
                  criteria.byDefault() ? ", and next to nothing is left to gain" : "");
      case TARGET_REACHED ->
          "f has reached the target of " + brief(criteria.target()) + ". " + reached;
      case RELATIVE_GRADIENT ->
          "The gradient norm has fallen to %s of that at the start. %s"
              .formatted(brief(criteria.relativeGradient()), reached);
      case SMALL_CHANGE ->
          "The last iteration changed f by at most %s of its whole decrease. %s"
              .formatted(brief(criteria.relativeChange()), reached);
      case MAX_ITERATIONS -> spent(budget.iterations() + " iterations", reached);
      case MAX_EVALUATIONS -> spent(budget.evaluations() + " evaluations", reached);
      case TIME_LIMIT -> spent(brief(budget.nanoseconds() / 1e9) + " s", reached);
      case STOPPED -> "An observer stopped the solve. " + reached;
      case CANCELLED -> "The solve was cancelled. " + reached;
      case INTERRUPTED -> "The solve was interrupted. " + reached;
      case ABORTED -> "An exception ended the solve. " + reached;
      case NOT_FINITE -> notFinite();
      case ROUNDING_LIMIT ->
          ("The tolerance of %s is below what rounding allows here: the gradient norm reached %s."
                  + " Ask for a larger tolerance, or rescale the problem.")
              .formatted(tolerance, norm);
      case UNBOUNDED ->
          ("f seems unbounded below: it has fallen to %s and is still falling. Check its sign, or"
                  + " add a term that grows with x.")
              .formatted(brief(at.f()));
      case BAD_GRADIENT ->
          "The gradient disagrees with f. Check the code that computes them. " + reached;
      case NOT_SMOOTH ->
          "f is not smooth here: its value or its slope jumps. Smooth it, for example with"
              + " sqrt(t^2 + 1e-8) in place of abs(t). "
              + reached;
      case DOMAIN_EDGE ->
          "Every step downhill leads to where f or its gradient is not finite, so the lowest values"
              + " lie at the edge of its domain. Add a barrier or change variables, for example to"
              + " x = exp(u). "
              + reached;
      case SEARCH_FAILED ->
          "The line search found no acceptable step, even after a restart. f may be noisy or badly"
              + " scaled: rescale it, or try another search. "
              + reached;
    };
  }

  String startPassed(boolean isCallback) {
    if (!criteria.byDefault()) {
      return " The start already passed this test, so no step was taken. Unless it is the answer, ask for a smaller tolerance, or for none.";
    }
    return isCallback
        ? " The gradient vanishes at the start, so no step was taken. If that may be a saddle or a maximum, start elsewhere."
        : "";
  }

  String muchLeft() {
    return !criteria.byDefault() && left > MUCH && Double.isFinite(left)
        ? " But much seems left to gain: about %s of the fall of f so far. Ask for a smaller tolerance, or for none."
            .formatted(brief(left))
        : "";
  }

  String runningAway(double startSize) {
    return size() > 2 * startSize
        ? (" But x seems to be running away: it has grown to %s, and still moves while f hardly falls. If f has no"
                + " minimum, as a fit of separable data has none, add a term that grows with x.")
            .formatted(brief(size()))
        : "";
  }

  static String drift(double slope) {
    return (" But f has no minimum: it drifts down by %s a variable as they shift together, as under a load that is"
            + " slightly out of balance. That was taken for rounding, and their mean is the start's.")
        .formatted(brief(slope));
  }

  private double size() {
    return Arrays.stream(x).map(Math::abs).max().orElse(0);
  }

  String limitedPrecision(String causeAndRemedy) {
    return "x is as exact as the objective's limited precision allows: %s, or ask for a larger tolerance. %s"
        .formatted(causeAndRemedy, reached());
  }

  String asExactAsRoundingAllows() {
    return "x is as exact as rounding allows: Newton's step from it is negligible. "
        + reached()
        + " Rounding keeps it above that.";
  }

  static String unwritten(int entry) {
    return "The gradient was not written: the objective skips gradient[%s] or adds to its old content. It must set every entry."
        .formatted(entry);
  }

  String growthFrom(double startSize) {
    double size = size();
    return size > Diagnosis.RUNAWAY * startSize
        ? " x has grown to %s: if you expect no minimum so far out, check that f has one."
            .formatted(brief(size))
        : "";
  }

  private String reached() {
    if (Double.isNaN(at.f())) {
      return "Not even the start was evaluated.";
    }
    return "The gradient norm is %s, against a tolerance of %s%s."
        .formatted(
            brief(criteria.gradientNorm(at, x.length)),
            brief(criteria.tolerance()),
            criteria.hasSmallGradient(at, x.length) ? ", but f may yet fall further" : "");
  }

  private static String spent(String budget, String reached) {
    return "The budget of " + budget + " is spent. " + reached + " Raise the budget to go further.";
  }

  private String notFinite() {
    for (int i = 0; i < x.length; i++) {
      if (!Double.isFinite(x[i])) {
        return "The start is not finite: its entry %s (counting from 1) is %s."
            .formatted(i + 1, x[i]);
      }
    }
    return (Double.isFinite(at.f()) ? "The gradient is not finite" : "f is " + at.f())
        + " at the start. Start inside the domain of f, where nothing overflows.";
  }
}
