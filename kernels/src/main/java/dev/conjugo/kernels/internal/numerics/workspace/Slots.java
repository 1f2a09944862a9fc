package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.hessian.BandPlusLowRank;

/**
 * Numbers the arrays and registers of a workspace's passes. A plan's own come in between: after the
 * named arrays, and before the named registers.
 *
 * @param firstTerm the first array slot that the plan leaves free
 * @param firstRegister the first register that the plan leaves free
 */
public record Slots(int firstTerm, int firstRegister) {
  public static final int X = 0;
  public static final int G = 1;
  public static final int D = 2;
  static final int S = 3;
  static final int Y = 4;

  /** The vector that an operation on any vector writes or is about. */
  public static final int OPERAND = 5;

  static final int TRIAL_G = 6;
  static final int LOWER = 7;
  static final int UPPER = 8;
  static final int WEIGHTS = 9;

  /** See {@link BandPlusLowRank#diagonal}. */
  public static final int DIAGONAL = 10;

  static final int NAMED_ARRAYS = 11;

  public enum Scalar {
    STEP,
    THETA,
    BETA,
    NEXT_STEP,
    F,
    SIDES,
    GD,
    GG,
    GY,
    YY,
    G_MAX,
    DIRECTION_GD,
    DIRECTION_DD,
    /** The constraints, where they are the same for all variables. */
    LOWER,
    UPPER,
    WEIGHT,
    MARGIN,
    FACTOR,
    SEED,
    /** The part of f that the weights add. */
    PENALTY,
    /** Under constraints, the change of x times that of g. */
    SY,
    /** And times the sum of the two gradients. */
    TRAPEZOID,
    /** How many entries of a trial point differ from x. */
    MOVED,
    /** How many differ from the trial point before. */
    CHANGED
  }

  private static final int NAMED_REGISTERS = Scalar.values().length;

  static Slots after(Plan plan) {
    return new Slots(plan.storage().end(), plan.storage().registers() + BandPlusLowRank.REGISTERS);
  }

  /** The slot of the j-th vector of a basis or a linear combination. */
  public int term(int j) {
    return firstTerm + j;
  }

  @SuppressWarnings("EnumOrdinal") // The numbers are never stored.
  int register(Scalar scalar) {
    return firstRegister + 2 * scalar.ordinal();
  }

  /** The register of the j-th weight or inner product. */
  public int listed(int j) {
    return firstRegister + 2 * (NAMED_REGISTERS + j);
  }

  /** Where a sweep leaves its share of a reduction that a later sweep completes. */
  static int partial(int register) {
    return register + 1;
  }
}
