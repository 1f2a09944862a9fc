package dev.conjugo.kernels.internal.compiler.syntax;

import dev.conjugo.kernels.FormulaException;

/** The sizes past which a formula is refused, so that no text can exhaust stack, memory or time. */
public final class Limits {
  public static final int CHARACTERS = 1_000_000;

  /** Brackets, signs and powers inside one another. */
  public static final int NESTING = 100;

  public static final int ARGUMENTS = 32;

  /** Sums inside one another, through definitions too. */
  public static final int NESTED_SUMS = 12;

  /** The depth of the formula once its definitions are written out. */
  public static final int EXPANDED_DEPTH = 500;

  /** The names, numbers and operators of the formula once its definitions are written out. */
  public static final int EXPANDED_SIZE = 1_000_000;

  /** Terms of sums that are visited one by one before the solve. */
  public static final int ENUMERATED_TERMS = 500_000_000;

  /** Terms of a sum, such as one over all pairs, that each evaluation works out. */
  public static final long EVALUATED_TERMS = 20_000_000_000L;

  /** Operations visited while sums are cut into loops and differentiated. */
  static final int PLANNING_STEPS = 10_000_000;

  /** Definitions that lie on cycles, or between them. */
  public static final int RECURRENT_DEFINITIONS = 1000;

  /** How many steps a recurrence may look back. */
  public static final int LAG = 1000;

  /** The longest array. */
  public static final int UNKNOWNS = Integer.MAX_VALUE - 8;

  static final String USE_SUMS = "Use sums and data arrays in place of written-out terms.";

  private static final String TOO_MANY_TERMS =
      "terms that must be visited one by one. Give what does not depend on x as data, keep"
          + " indices linear in the loop variables, or list the pairs that matter in a sparse matrix.";

  /** A term costs this many operations or fewer; a longer one counts as several. */
  private static final int OPERATIONS_PER_TERM = 16;

  /**
   * The entries of a recurrence's states that are kept for its reverse sweep: 256 MB. Tests lower
   * it.
   */
  public long tapeEntries = 1 << 25;

  private double enumerated;
  private long work;

  public void reset() {
    enumerated = 0;
    work = 0;
  }

  /** Refuses to visit more terms, of that many operations each, than the limit leaves room for. */
  public void spend(double terms, int operations) {
    foresee(terms * Math.max(1, operations / OPERATIONS_PER_TERM));
    enumerated += terms * Math.max(1, operations / OPERATIONS_PER_TERM);
  }

  /** Refuses at once if that many more terms would pass the limit. */
  public void foresee(double terms) {
    if (enumerated + terms > ENUMERATED_TERMS) {
      throw tooLarge("its sums have", ENUMERATED_TERMS, TOO_MANY_TERMS);
    }
  }

  /** Whether this is the refusal of {@link #foresee}, which shows no place. */
  public static boolean isTooManyTerms(FormulaException refusal) {
    return String.valueOf(refusal.getMessage()).endsWith(TOO_MANY_TERMS);
  }

  /** Counts steps of analysis, and refuses a formula that takes too many. */
  public void work(int steps) {
    work += steps;
    if (work > PLANNING_STEPS) {
      throw tooLarge("planning it takes", PLANNING_STEPS, "steps. " + USE_SUMS);
    }
  }

  /** Refuses a loop that no evaluation would get through. */
  public static void checkEvaluated(long terms) {
    if (terms > EVALUATED_TERMS) {
      throw tooLarge(
          "one of its sums has",
          EVALUATED_TERMS,
          "terms. List the pairs that matter in a sparse matrix.");
    }
  }

  private static FormulaException tooLarge(String what, long limit, String rest) {
    return new FormulaException(
        "The formula is too large: " + what + " more than " + limit + " " + rest);
  }
}
