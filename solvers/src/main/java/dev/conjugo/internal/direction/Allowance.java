package dev.conjugo.internal.direction;

/** The budgets of a solve, for a direction that takes much work to find. */
public interface Allowance {
  /** Ends the solve, by throwing, unless more work may begin. The last step must be committed. */
  void permitEvaluation();

  /** The same for work that is no evaluation, and so needs only time. */
  void permitWork();

  /** Counts work besides evaluations, in evaluations that would take as long. */
  void spend(double work);

  /** All the work so far, in that unit. */
  double spent();

  /** Counts one of a formula's that no search has counted. */
  void countEvaluation();
}
