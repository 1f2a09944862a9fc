package dev.conjugo.internal.linesearch;

import dev.conjugo.internal.Ids;
import dev.conjugo.internal.Text;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;

/** What a line search asks of a step. A kind ignores the constants that it does not name. */
public record Conditions(
    Kind kind,
    double rho,
    double sigma,
    double sigma1,
    double epsilon,
    double maxStep,
    FirstTrial firstTrial) {
  private static final String DECREASE = "phi(a) <= phi(0) + rho a phi'(0)";

  /** Conjugate directions want nearly exact steps. */
  public static final Conditions TIGHT = of(Kind.STRONG_WOLFE);

  /** Newton and quasi-Newton directions should usually keep their unit step. */
  public static final Conditions LOOSE = of(Kind.STRONG_WOLFE, 1e-4, 0.9, 0);

  /**
   * The end of a chord need only be lower. Its slope is that of a valley's wall or a bound,
   * whatever search was asked for.
   */
  public static final Conditions ALONG_CHORD = of(Kind.ARMIJO);

  /** Where a search begins, as in the public enum of this name. */
  public enum FirstTrial {
    ADAPTIVE,
    SAME_LENGTH,
    UNIT
  }

  /** The six searches. */
  public enum Kind {
    WOLFE,
    STRONG_WOLFE,
    GENERALIZED_WOLFE,
    APPROXIMATE_WOLFE,
    EXACT,
    ARMIJO;

    public String formula() {
      return switch (this) {
        case WOLFE -> DECREASE + " and phi'(a) >= sigma phi'(0)";
        case STRONG_WOLFE -> DECREASE + " and |phi'(a)| <= -sigma phi'(0)";
        case GENERALIZED_WOLFE -> DECREASE + " and sigma phi'(0) <= phi'(a) <= -sigma1 phi'(0)";
        case APPROXIMATE_WOLFE ->
            "sigma phi'(0) <= phi'(a) <= (2 rho - 1) phi'(0) and phi(a) <= phi(0) + epsilon C,"
                + " with C the smaller of |phi(0)| and the last decrease";
        case EXACT -> "phi'(a) = 0 to rounding";
        case ARMIJO -> DECREASE + ", by backtracking";
      };
    }

    List<String> names() {
      return switch (this) {
        case WOLFE, STRONG_WOLFE -> List.of("rho", "sigma", "max-step");
        case GENERALIZED_WOLFE -> List.of("rho", "sigma", "sigma1", "max-step");
        case APPROXIMATE_WOLFE -> List.of("rho", "sigma", "epsilon", "max-step");
        case EXACT -> List.of("max-step");
        case ARMIJO -> List.of("rho", "max-step");
      };
    }
  }

  public Conditions {
    double rhoLimit = kind == Kind.APPROXIMATE_WOLFE ? 0.5 : 1;
    require(
        kind == Kind.EXACT || (rho > 0 && rho < rhoLimit), "rho", "in (0, " + rhoLimit + ")", rho);
    require(sigma > rho && sigma <= 1, "sigma", "above rho (" + rho + ") and below 1", sigma);
    require(kind == Kind.ARMIJO || sigma < 1, "sigma", "below 1", sigma);
    require(sigma1 >= 0, "sigma1", "at least 0", sigma1);
    require(epsilon >= 0 && epsilon < 1, "epsilon", "in [0, 1)", epsilon);
    require(maxStep > 0, "max-step", "above 0", maxStep);
  }

  public static Conditions of(Kind kind) {
    return switch (kind) {
      case WOLFE -> of(kind, 1e-4, 0.9, 0);
      case STRONG_WOLFE -> of(kind, 1e-4, 0.1, 0);
      case GENERALIZED_WOLFE -> of(kind, 1e-4, 0.4, 0);
      case APPROXIMATE_WOLFE -> of(kind, 0.1, 0.9, 1e-6);
      case EXACT -> of(kind, 0, 1e-10, 0);
      case ARMIJO -> of(kind, 1e-4, 1, 0);
    };
  }

  private static Conditions of(Kind kind, double rho, double sigma, double epsilon) {
    return new Conditions(
        kind, rho, sigma, 0.1, epsilon, Double.POSITIVE_INFINITY, FirstTrial.ADAPTIVE);
  }

  /** The steepest fall that may remain, as a fraction of the first slope's size. */
  double fall() {
    return kind == Kind.ARMIJO ? Double.POSITIVE_INFINITY : sigma;
  }

  /** The steepest rise allowed, likewise. */
  double rise() {
    return switch (kind) {
      case WOLFE, ARMIJO -> Double.POSITIVE_INFINITY;
      case STRONG_WOLFE, EXACT -> sigma;
      case GENERALIZED_WOLFE -> sigma1;
      case APPROXIMATE_WOLFE -> 1 - 2 * rho;
    };
  }

  /** The step to try first, given the direction's own guess and that of an unchanged length. */
  public double first(double adaptive, double sameLength) {
    double step =
        switch (firstTrial) {
          case ADAPTIVE -> adaptive;
          case SAME_LENGTH -> sameLength;
          case UNIT -> 1;
        };
    return Math.min(step > 0 && Double.isFinite(step) ? step : 1, maxStep);
  }

  public Map<String, Double> constants() {
    Map<String, Double> all = all();
    var named = new LinkedHashMap<String, Double>();
    kind.names().forEach(name -> named.put(name, all.get(name)));
    return Collections.unmodifiableMap(named);
  }

  public Conditions with(Map<String, Double> changes) {
    var set = new HashMap<String, Double>();
    changes.forEach(
        (name, value) ->
            set.put(Ids.find(Ids.of(kind) + " constant", name, kind.names(), id -> id), value));
    return new Conditions(
        kind,
        set.getOrDefault("rho", rho),
        set.getOrDefault("sigma", sigma),
        set.getOrDefault("sigma1", sigma1),
        set.getOrDefault("epsilon", epsilon),
        set.getOrDefault("max-step", maxStep),
        firstTrial);
  }

  public Conditions with(FirstTrial first) {
    return new Conditions(kind, rho, sigma, sigma1, epsilon, maxStep, first);
  }

  /** Its kind and whatever else shapes its steps, as ids and values. */
  public Map<String, String> identity() {
    var ids = new TreeMap<>(Map.of("search", Ids.of(kind), "first-trial", Ids.of(firstTrial)));
    ids.putAll(constantsInUse());
    return ids;
  }

  @Override
  public String toString() {
    var text = new StringJoiner(", ", " (", ")").setEmptyValue("");
    constantsInUse().forEach((name, value) -> text.add(name + " " + value));
    if (firstTrial != FirstTrial.ADAPTIVE) {
      text.add("first trial " + Ids.of(firstTrial));
    }
    return Ids.of(kind) + text;
  }

  private Map<String, String> constantsInUse() {
    var texts = new LinkedHashMap<String, String>();
    constants().forEach((name, value) -> texts.put(name, Text.exact(value)));
    texts.remove("max-step", Text.exact(Double.POSITIVE_INFINITY));
    return texts;
  }

  private Map<String, Double> all() {
    return Map.of(
        "rho", rho, "sigma", sigma, "sigma1", sigma1, "epsilon", epsilon, "max-step", maxStep);
  }

  private static void require(boolean holds, String name, String range, double value) {
    if (!holds) {
      throw new IllegalArgumentException(
          "The line search's %s must be %s, not %s".formatted(name, range, value));
    }
  }
}
