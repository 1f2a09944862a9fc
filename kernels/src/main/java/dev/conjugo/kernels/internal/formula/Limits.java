package dev.conjugo.kernels.internal.formula;

/** The sizes past which a formula is refused, so that no text can exhaust stack, memory or time. */
public final class Limits {
  public static final int CHARACTERS = 1_000_000;

  /** Brackets, signs and powers inside one another. */
  static final int NESTING = 100;

  static final int ARGUMENTS = 32;

  /** Sums inside one another, through definitions too. */
  static final int NESTED_SUMS = 12;

  /** The depth of the formula once its definitions are written out. */
  static final int EXPANDED_DEPTH = 500;

  /** The names, numbers and operators of the formula once its definitions are written out. */
  static final int EXPANDED_SIZE = 1_000_000;

  /** Terms of sums that are visited one by one before the solve. */
  public static final int ENUMERATED_TERMS = 500_000_000;

  /** Terms of a sum, such as one over all pairs, that each evaluation works out. */
  public static final long EVALUATED_TERMS = 20_000_000_000L;

  /** Operations visited while sums are cut into loops and differentiated. */
  static final int PLANNING_STEPS = 10_000_000;

  /** The longest array. */
  static final int UNKNOWNS = Integer.MAX_VALUE - 8;

  private Limits() {}
}
