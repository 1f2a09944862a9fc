package dev.conjugo.kernels.internal.ir;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * The operations of an {@link Expr}. Arithmetic is IEEE double, never contracted or reordered by an
 * engine, and engines have only operations whose every bit is defined. A condition is 1 or 0, and
 * is only ever an operand of AND, OR, NOT, or the first of SELECT.
 */
public enum Op {
  /** The number {@link Expr#value}. */
  CONSTANT(Kind.SOURCE, 0),
  /** {@code registers[slot]}. */
  REGISTER(Kind.SOURCE, 0),
  /** {@code arrays[slot][offset]}, the same at every point. */
  PICK(Kind.SOURCE, 0),
  /** The point's coordinate on axis {@code slot}. */
  INDEX(Kind.SOURCE, 1),
  /** {@code arrays[slot][address]}. */
  LOAD(Kind.SOURCE, 3),
  /** {@code table[address]}: a 32-bit index, which only a GATHER or a scatter reads. */
  POSITION(Kind.SOURCE, 3),
  /** {@code arrays[slot][(int) a + address]}. Only where a is a POSITION is there an address. */
  GATHER(Kind.SOURCE, 40),
  /**
   * The value of a, which holds no SHIFT, at a neighbouring point; the strides of the address lead
   * there. It is safe to evaluate wherever {@link SharedTerms} does.
   */
  SHIFT(Kind.SOURCE, 3),

  NEG(Kind.OPERATOR, 1),
  ABS(Kind.FUNCTION, 1),
  FLOOR(Kind.FUNCTION, 8),
  SQRT(Kind.FUNCTION, 16),
  EXP(Kind.SPECIAL, 40),
  EXPM1(Kind.SPECIAL, 40),
  LOG(Kind.SPECIAL, 40),
  LOG1P(Kind.SPECIAL, 40),
  SIN(Kind.SPECIAL, 40),
  COS(Kind.SPECIAL, 40),
  TAN(Kind.SPECIAL, 40),
  ATAN(Kind.SPECIAL, 40),
  TANH(Kind.SPECIAL, 40),
  SINH(Kind.SPECIAL, 100),
  COSH(Kind.SPECIAL, 100),
  ASIN(Kind.SPECIAL, 70),
  ACOS(Kind.SPECIAL, 70),
  LOG2(Kind.SPECIAL, 60),
  LOG10(Kind.SPECIAL, 60),
  SOFTPLUS(Kind.SPECIAL, 80),
  SIGMOID(Kind.SPECIAL, 50),
  ERF(Kind.SPECIAL, 150),
  ERFC(Kind.SPECIAL, 130),
  NORMCDF(Kind.SPECIAL, 130),
  LOGNORMCDF(Kind.SPECIAL, 200),
  LGAMMA(Kind.SPECIAL, 300),

  ATAN2(Kind.EXPANDED, 60),
  HYPOT(Kind.EXPANDED, 35),
  /** log(a) - b, from a logarithm of 64 bits. */
  LOG_EXCESS(Kind.EXPANDED, 70),
  /** The derivative of LOGNORMCDF. */
  INVERSE_MILLS(Kind.EXPANDED, 150),
  DIGAMMA(Kind.EXPANDED, 220),
  /** Nothing takes a third derivative, so it has none. */
  TRIGAMMA(Kind.EXPANDED, 200),
  /** The larger of a and b, which differentiation takes for a constant. */
  FROZEN_MAX(Kind.EXPANDED, 1),

  ADD(Kind.OPERATOR, 1),
  SUB(Kind.OPERATOR, 1),
  MUL(Kind.OPERATOR, 1),
  DIV(Kind.OPERATOR, 8),
  POW(Kind.EXPANDED, 40),
  /**
   * a b + c, rounded once. Like the next five, it occurs only in functions that are written out.
   */
  FMA(Kind.OPERATOR, 1),
  /** The number from -b to b that is nearest to a. */
  CLAMP(Kind.OPERATOR, 3),
  /** The double 1.5 2^52, with the sign and the exponent field of a as its last 12 bits. */
  EXPONENT(Kind.OPERATOR, 2),
  /** The double whose sign and exponent field are the last 12 bits of a. */
  POWER_OF_TWO(Kind.OPERATOR, 1),
  /** b, unless a is one of the {@link HugeAngles}: then a less the nearest multiple of pi/2. */
  HUGE_REMAINDER(Kind.OPERATOR, 2),
  /** b, unless a is huge: then the number of that multiple modulo 4. */
  HUGE_QUADRANT(Kind.OPERATOR, 2),
  MIN(Kind.OPERATOR, 1),
  MAX(Kind.OPERATOR, 1),
  LESS(Kind.CONDITION, 1),
  LESS_EQUAL(Kind.CONDITION, 1),
  EQUAL(Kind.CONDITION, 1),
  AND(Kind.CONDITION, 1),
  OR(Kind.CONDITION, 1),
  NOT(Kind.CONDITION, 1),
  /**
   * a is not 0, as the guard of a product with a. The product's derivative needs a wider guard,
   * since a may be 0 and changing. Engines meet it as NOT and EQUAL.
   */
  WEIGHS(Kind.CONDITION, 2),
  /** b where a holds, else c. */
  SELECT(Kind.OPERATOR, 1),

  /** Loop variable number {@code slot} of a formula. Planning removes it: no engine meets it. */
  VARIABLE(Kind.SOURCE, 1),
  /**
   * Entry a, counted from 1, of a formula's array {@code slot}; of a sparse matrix, the entry in
   * row a and column b. Planning removes it.
   */
  READ(Kind.SOURCE, 1),
  /**
   * The entry at position a, counted from 0, of a formula's data array. Unlike a READ's, that may
   * depend on x.
   */
  LOOKUP(Kind.SOURCE, 40),
  /**
   * Array {@code slot} of a formula's recurrences, at step a and any further indices. Lowering
   * makes it an ENTRY.
   */
  STATE(Kind.SOURCE, 1),
  /** Entry a, counted from 1, of the plan's own array {@code slot}. Lowering removes it. */
  ENTRY(Kind.SOURCE, 1),
  /**
   * Number {@code slot} of a formula's inputs, which may change between solves. Lowering makes it a
   * REGISTER.
   */
  INPUT(Kind.SOURCE, 0),

  /** The sum of c over variable {@code slot} from a to b. Planning removes it. */
  SUM(Kind.SOURCE, 1),
  /** The largest of the same terms. Nothing differentiates it, so it stands inside a FROZEN_MAX. */
  LARGEST(Kind.SOURCE, 1),
  /**
   * The logarithm of the sum of the exponentials of the same terms, where the range moves and the
   * terms, which read x, do not.
   */
  LOG_SUM_EXP(Kind.SOURCE, 1);

  private enum Kind {
    /** Its value comes from outside the expression, or from other points. */
    SOURCE,
    OPERATOR,
    CONDITION,
    /** Of one argument. Formulas call it by its {@link Op#id}. */
    FUNCTION,
    /** Engines never meet it: {@link Expansion} writes it out in the others. */
    EXPANDED,
    /** Both of the last two. */
    SPECIAL
  }

  /** The bits in which EXPONENT and POWER_OF_TWO work. */
  public static final int FRACTION_BITS = 52;

  public static final long EXPONENT_CARRIER = Double.doubleToRawLongBits(0x1.8p52);

  private final Kind kind;
  private final int cost;

  Op(Kind kind, int cost) {
    this.kind = kind;
    this.cost = cost;
  }

  /** The functions of one argument. */
  public static List<Op> functions() {
    return Arrays.stream(values())
        .filter(op -> op.kind == Kind.FUNCTION || op.kind == Kind.SPECIAL)
        .toList();
  }

  public static double exponent(double a) {
    return Double.longBitsToDouble(
        Double.doubleToRawLongBits(a) >>> FRACTION_BITS | EXPONENT_CARRIER);
  }

  public static double powerOfTwo(double a) {
    return Double.longBitsToDouble(Double.doubleToRawLongBits(a) << FRACTION_BITS);
  }

  public String id() {
    return name().toLowerCase(Locale.ROOT);
  }

  public boolean isCondition() {
    return kind == Kind.CONDITION;
  }

  /** Whether this is a pure function of its operands, which {@link #apply} computes. */
  public boolean isArithmetic() {
    return kind != Kind.SOURCE;
  }

  /** Whether it runs a loop variable over a range. */
  public boolean isOverRange() {
    return this == SUM || this == LARGEST || this == LOG_SUM_EXP;
  }

  /** Whether it reads an array at indices that do not depend on x. */
  public boolean isRead() {
    return this == READ || this == STATE || this == ENTRY;
  }

  public boolean isExpanded() {
    return kind == Kind.EXPANDED || kind == Kind.SPECIAL || this == WEIGHS;
  }

  /** Roughly the additions that take as long, in vector code. */
  public int cost() {
    return cost;
  }

  /**
   * The meaning of an arithmetic operation; operands that it lacks are ignored. An engine's exp,
   * log or power may differ from it in the last bits.
   */
  public double apply(double a, double b, double c) {
    return switch (this) {
      case NEG -> -a;
      case ABS -> Math.abs(a);
      case FLOOR -> Math.floor(a);
      case SQRT -> Math.sqrt(a);
      case EXP -> ClosestRounding.exp(a);
      case LOG -> ClosestRounding.log(a);
      case ADD -> a + b;
      case SUB -> a - b;
      case MUL -> a * b;
      case DIV -> a / b;
      case POW -> ClosestRounding.pow(a, b);
      case FMA -> FusedMultiplyAdd.of(a, b, c);
      case CLAMP -> Math.min(Math.max(a, -b), b);
      case EXPONENT -> exponent(a);
      case POWER_OF_TWO -> powerOfTwo(a);
      case HUGE_REMAINDER, HUGE_QUADRANT ->
          Math.abs(a) >= HugeAngles.LIMIT ? Expansion.apply(this, a, b) : b;
      case MIN -> Math.min(a, b);
      case MAX -> Math.max(a, b);
      case LESS -> a < b ? 1 : 0;
      case LESS_EQUAL -> a <= b ? 1 : 0;
      case EQUAL -> a == b ? 1 : 0;
      case AND -> a != 0 && b != 0 ? 1 : 0;
      case OR -> a != 0 || b != 0 ? 1 : 0;
      case NOT -> a == 0 ? 1 : 0;
      case WEIGHS -> a == 0 ? 0 : 1;
      case SELECT -> a != 0 ? b : c;
      case EXPM1,
          LOG1P,
          SIN,
          COS,
          TAN,
          ATAN,
          TANH,
          LOG_EXCESS,
          SINH,
          COSH,
          ASIN,
          ACOS,
          LOG2,
          LOG10,
          SOFTPLUS,
          SIGMOID,
          ERF,
          ERFC,
          NORMCDF,
          LOGNORMCDF,
          LGAMMA,
          ATAN2,
          HYPOT,
          INVERSE_MILLS,
          DIGAMMA,
          TRIGAMMA,
          FROZEN_MAX ->
          Expansion.apply(this, a, b);
      case CONSTANT,
          REGISTER,
          PICK,
          INDEX,
          LOAD,
          POSITION,
          GATHER,
          SHIFT,
          VARIABLE,
          READ,
          LOOKUP,
          STATE,
          ENTRY,
          INPUT,
          SUM,
          LARGEST,
          LOG_SUM_EXP ->
          throw new IllegalStateException(this + " is not arithmetic");
    };
  }
}
