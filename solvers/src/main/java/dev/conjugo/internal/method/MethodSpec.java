package dev.conjugo.internal.method;

import dev.conjugo.internal.Ids;
import dev.conjugo.internal.Text;
import dev.conjugo.internal.linesearch.Conditions;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.TreeMap;

/**
 * A method and its options.
 *
 * @param history the pairs that a limited memory keeps
 * @param powell whether Powell's restart is part of the method
 * @param search its own search
 */
public record MethodSpec(
    String id,
    Family family,
    CgRule rule,
    Map<String, Double> parameters,
    Memory memory,
    int history,
    boolean powell,
    Conditions search,
    About about) {
  /** The matrix then takes 200 MB. */
  public static final int MAX_DENSE_SIZE = 5000;

  private static final int MAX_HISTORY = 100;

  /** Which terms a direction has. */
  public enum Family {
    AUTO,
    CG,
    BFGS,
    HYBRID
  }

  /** How the BFGS matrix is kept. */
  public enum Memory {
    NONE,
    LIMITED,
    DENSE,
    AS_PRINTED
  }

  /** Text for people. */
  public record About(String formula, String source, String departures) {}

  public MethodSpec {
    parameters = Collections.unmodifiableMap(new TreeMap<>(parameters));
  }

  public boolean isDense() {
    return memory == Memory.DENSE || memory == Memory.AS_PRINTED;
  }

  /** The constants that its rule sees under this search. */
  public CgRule.Constants constants(Conditions used) {
    return name ->
        name.equals("sigma") ? used.sigma() : Objects.requireNonNull(parameters.get(name));
  }

  public MethodSpec with(String name, double value) {
    String key = Ids.find(id + " parameter", name, parameters.keySet(), known -> known);
    requireInRange(key, value);
    var changed = new TreeMap<>(parameters);
    changed.put(key, value);
    return new MethodSpec(id, family, rule, changed, memory, history, powell, search, about);
  }

  public MethodSpec withHistory(int pairs) {
    require(memory != Memory.NONE, id + " keeps no history; lbfgs and bfgs-cg do");
    require(
        pairs >= 1 && pairs <= MAX_HISTORY,
        "The history must be from 1 to " + MAX_HISTORY + " pairs, not " + pairs);
    return new MethodSpec(
        id, family, rule, parameters, Memory.LIMITED, pairs, powell, search, about);
  }

  public MethodSpec with(Memory dense) {
    require(memory != Memory.NONE, id + " keeps no matrix; bfgs and bfgs-cg do");
    require(
        dense != Memory.AS_PRINTED || family == Family.HYBRID,
        "Only bfgs-cg and bfgs-cg-ibrahim have a reading as printed, not " + id);
    return new MethodSpec(id, family, rule, parameters, dense, 0, powell, search, about);
  }

  public MethodSpec with(Conditions other, boolean restarts) {
    return new MethodSpec(id, family, rule, parameters, memory, history, restarts, other, about);
  }

  public String defaults() {
    if (family == Family.AUTO) {
      return "chosen for each problem";
    }
    return options().isEmpty() ? search.toString() : options() + "; " + search;
  }

  /** All that shapes its path. Checkpoints store this text and compare it. */
  @Override
  public String toString() {
    return id + (options().isEmpty() ? "" : " (" + options() + ")") + ", " + search;
  }

  String options() {
    var text = new StringJoiner(", ");
    parameters.forEach((name, value) -> text.add(name + " " + Text.exact(value)));
    if (memory != Memory.NONE) {
      text.add(memory == Memory.LIMITED ? "history " + history : Ids.of(memory));
    }
    return (powell ? text.add("Powell restart") : text).toString();
  }

  private void requireInRange(String name, double value) {
    String range =
        switch (name) {
          case "lambda", "gamma" -> value >= 0 && value <= 1 ? "" : "in [0, 1]";
          case "mu", "tau" -> value > 1 ? "" : "above 1";
          case "t", "r" -> value >= 0 ? "" : "at least 0";
          case "plus" -> value == 0 || value == 1 ? "" : "0 or 1";
          default -> value > 0 ? "" : "above 0";
        };
    require(
        range.isEmpty() && Double.isFinite(value),
        "%s's %s must be %s, not %s"
            .formatted(id, name, range.isEmpty() ? "finite" : range, value));
  }

  private static void require(boolean holds, String message) {
    if (!holds) {
      throw new IllegalArgumentException(message);
    }
  }
}
