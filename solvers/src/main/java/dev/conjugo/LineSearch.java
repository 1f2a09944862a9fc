package dev.conjugo;

import dev.conjugo.internal.Ids;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.internal.linesearch.Conditions.Kind;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The conditions that a step a must meet, where phi(a) = f(x + a d). Immutable. Where the decrease
 * of f is lost in rounding, every search judges it by the slope.
 */
public final class LineSearch {
  /** Sufficient decrease ({@code rho} 1e-4), and phi'(a) at least {@code sigma} (0.9) phi'(0). */
  public static final LineSearch WOLFE = of(Kind.WOLFE);

  /** Sufficient decrease, and |phi'(a)| at most {@code sigma} (0.1) |phi'(0)|. */
  public static final LineSearch STRONG_WOLFE = of(Kind.STRONG_WOLFE);

  /**
   * As strong Wolfe, with {@code sigma} (0.4) for a falling slope, {@code sigma1} (0.1) a rising.
   */
  public static final LineSearch GENERALIZED_WOLFE = of(Kind.GENERALIZED_WOLFE);

  /** Hager and Zhang's conditions: {@code rho} 0.1, {@code sigma} 0.9, {@code epsilon} 1e-6. */
  public static final LineSearch APPROXIMATE_WOLFE = of(Kind.APPROXIMATE_WOLFE);

  /** A zero of phi', to rounding. */
  public static final LineSearch EXACT = of(Kind.EXACT);

  /** Sufficient decrease alone, by backtracking. */
  public static final LineSearch ARMIJO = of(Kind.ARMIJO);

  /** Where a search begins. */
  public enum FirstTrial {
    /** From the curvature seen so far. The default. */
    ADAPTIVE,
    /** A move of length 1, then one as long as the last, as in Andrei 2009. */
    SAME_LENGTH,
    /** A step of 1. */
    UNIT
  }

  private final Conditions conditions;

  LineSearch(Conditions conditions) {
    this.conditions = conditions;
  }

  private static LineSearch of(Kind kind) {
    return new LineSearch(Conditions.of(kind));
  }

  /** Every search, with its default constants. */
  public static List<LineSearch> all() {
    return List.of(WOLFE, STRONG_WOLFE, GENERALIZED_WOLFE, APPROXIMATE_WOLFE, EXACT, ARMIJO);
  }

  /** The search with this id, in any letter case. An unknown id's error names the nearest. */
  public static LineSearch byId(String id) {
    return Ids.find("line search", id, all(), LineSearch::id);
  }

  /** Its id, such as {@code strong-wolfe}. */
  public String id() {
    return Ids.of(conditions.kind());
  }

  /** Its conditions, as a line of text. */
  public String formula() {
    return conditions.kind().formula();
  }

  /** Its constants by name. Every search has {@code max-step}, which is infinite by default. */
  public Map<String, Double> constants() {
    return conditions.constants();
  }

  /**
   * This search with another value for one of its {@link #constants}.
   *
   * @throws IllegalArgumentException if it has no such constant, or the value is out of range
   */
  public LineSearch with(String name, double value) {
    return with(Map.of(name, value));
  }

  /** This search with several constants changed at once, since rho must stay below sigma. */
  public LineSearch with(Map<String, Double> constants) {
    return new LineSearch(conditions.with(constants));
  }

  /** This search with another first trial. */
  public LineSearch withFirstTrial(FirstTrial firstTrial) {
    String name = Objects.requireNonNull(firstTrial, "firstTrial").name();
    return new LineSearch(conditions.with(Conditions.FirstTrial.valueOf(name)));
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof LineSearch search && conditions.equals(search.conditions);
  }

  @Override
  public int hashCode() {
    return conditions.hashCode();
  }

  /** Its id and constants. */
  @Override
  public String toString() {
    return conditions.toString();
  }

  Conditions conditions() {
    return conditions;
  }
}
