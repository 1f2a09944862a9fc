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
 * @param powell whether it takes Powell's restart
 */
public record MethodSpec(
    Definition definition,
    Map<String, Double> parameters,
    Memory memory,
    int history,
    boolean powell,
    Conditions search) {
  /** The matrix then takes 200 MB. */
  public static final int MAX_DENSE_SIZE = 5000;

  private static final int MAX_HISTORY = 100;

  /** Which terms a direction has. */
  public enum Family {
    AUTO,
    CG,
    BFGS,
    HYBRID,
    NEWTON
  }

  /** How the BFGS matrix is kept. */
  public enum Memory {
    NONE,
    LIMITED,
    DENSE,
    AS_PRINTED
  }

  /** What no option changes. The last three are text for people. */
  public record Definition(
      String id,
      Family family,
      CgRule rule,
      Map<String, Range> ranges,
      String formula,
      String source,
      String departures) {}

  public MethodSpec {
    parameters = Collections.unmodifiableMap(new TreeMap<>(parameters));
  }

  public String id() {
    return definition.id;
  }

  public Family family() {
    return definition.family;
  }

  public boolean isDense() {
    return memory == Memory.DENSE || memory == Memory.AS_PRINTED;
  }

  public CgCoefficients coefficients(Products p) {
    return definition.rule.coefficients(
        p,
        name ->
            name.equals("sigma") ? search.sigma() : Objects.requireNonNull(parameters.get(name)));
  }

  public MethodSpec with(String name, double value) {
    String key = Ids.find(id() + " parameter", name, parameters.keySet(), known -> known);
    Objects.requireNonNull(definition.ranges.get(key)).require(id() + "'s " + key, value);
    var changed = new TreeMap<>(parameters);
    changed.put(key, value);
    return new MethodSpec(definition, changed, memory, history, powell, search);
  }

  public MethodSpec withHistory(int pairs) {
    require(memory != Memory.NONE, id() + " keeps no history; lbfgs and bfgs-cg do");
    require(
        pairs >= 1 && pairs <= MAX_HISTORY,
        "The history must be from 1 to " + MAX_HISTORY + " pairs, not " + pairs);
    return new MethodSpec(definition, parameters, Memory.LIMITED, pairs, powell, search);
  }

  public MethodSpec with(Memory dense) {
    require(memory != Memory.NONE, id() + " keeps no matrix; bfgs and bfgs-cg do");
    require(
        dense != Memory.AS_PRINTED || family() == Family.HYBRID,
        "Only bfgs-cg and bfgs-cg-ibrahim have a reading as printed, not " + id());
    return new MethodSpec(definition, parameters, dense, 0, powell, search);
  }

  public MethodSpec with(Conditions other, boolean restarts) {
    return new MethodSpec(definition, parameters, memory, history, restarts, other);
  }

  /** All that shapes its path, as ids and values. Checkpoints store these and compare them. */
  public Map<String, String> identity() {
    var ids = new TreeMap<>(search.identity());
    ids.put("method", id());
    parameters.forEach((name, value) -> ids.put(name, Text.exact(value)));
    if (isDense()) {
      ids.put("memory", Ids.of(memory));
    } else if (memory == Memory.LIMITED) {
      ids.put("history", String.valueOf(history));
    }
    ids.put("powell-restart", String.valueOf(powell));
    return ids;
  }

  public String defaults() {
    if (family() == Family.AUTO) {
      return "chosen for each problem";
    }
    return options().isEmpty() ? search.toString() : options() + "; " + search;
  }

  @Override
  public String toString() {
    return idAndOptions() + ", " + search;
  }

  String idAndOptions() {
    return options().isEmpty() ? id() : id() + " (" + options() + ")";
  }

  private String options() {
    var text = new StringJoiner(", ");
    parameters.forEach((name, value) -> text.add(name + " " + Text.exact(value)));
    if (memory != Memory.NONE) {
      text.add(memory == Memory.LIMITED ? "history " + history : Ids.of(memory));
    }
    return (powell ? text.add("Powell restart") : text).toString();
  }

  private static void require(boolean holds, String message) {
    if (!holds) {
      throw new IllegalArgumentException(message);
    }
  }
}
