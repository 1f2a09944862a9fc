package dev.conjugo.internal.direction;

/** The budgets of a solve, for a direction that takes much work to find. */
public interface Allowance {
  /** Ends the solve, by throwing, unless more work may begin. Only a restart may call it. */
  void permitEvaluation();

  /** Counts one of a formula's that no search has counted. */
  void countEvaluation();
}
