package dev.conjugo.internal.objective;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.Digest;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.formula.Formula;
import dev.conjugo.kernels.internal.formula.Names;
import dev.conjugo.kernels.internal.plan.Planner;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** A formula with the values of its names. */
public record FormulaSpec(Formula formula, Map<String, Double> parameters, Map<String, Data> data)
    implements ObjectiveSpec {
  public FormulaSpec with(String name, double value) {
    requireAmong(formula.parameters(), name, "parameter");
    return new FormulaSpec(formula, merged(parameters, Map.of(name, value), Map.of()), data);
  }

  public FormulaSpec with(String name, Data values) {
    requireAmong(formula.arrays(), name, "data array");
    return new FormulaSpec(formula, parameters, merged(data, Map.of(name, values), Map.of()));
  }

  /**
   * The sum as one formula, unless that would be too large. The two share their names, but where
   * they give one different meanings the other's takes a new name.
   */
  public Optional<FormulaSpec> plus(FormulaSpec other) {
    var renamed = new HashMap<String, String>();
    for (String name : other.names()) {
      if (names().contains(name) && differsOn(name, other)) {
        renamed.put(name, formula.unusedName(name, other.formula, renamed.values()));
      }
    }
    try {
      return Optional.of(
          new FormulaSpec(
              formula.plus(other.formula, renamed),
              merged(parameters, other.parameters, renamed),
              merged(data, other.data, renamed)));
    } catch (FormulaException tooLarge) {
      return Optional.empty();
    }
  }

  public void check(int n) {
    formula.bind(n, parameters, data);
  }

  @Override
  public BoundObjective bind(int n, CallMonitor monitor) {
    return new PlannedFormula(Planner.plan(formula, n, parameters, data));
  }

  @Override
  public Callback asCallback(Engine engine, CallMonitor monitor) {
    return new Callback() {
      private @Nullable Workspace workspace;

      @Override
      public double evaluate(double[] x, double[] gradient) {
        if (workspace == null) {
          BoundObjective objective = bind(x.length, monitor);
          engine.requireMemory(objective.bytes());
          workspace = objective.open(engine, x);
        } else {
          workspace.write(x, workspace.x());
        }
        double value = workspace.valueAndGradient();
        workspace.read(workspace.g(), gradient);
        return value;
      }
    };
  }

  @Override
  public Map<String, String> identity() {
    var text = new CRC32C();
    text.update(formula.text().strip().getBytes(StandardCharsets.UTF_8));
    var numbers = new Digest();
    new TreeMap<>(parameters).values().forEach(numbers::add);
    new TreeMap<>(data).values().forEach(numbers::add);
    return Map.of(
        "kind",
        "formula",
        "text-checksum",
        "%08x".formatted(text.getValue()),
        "values-checksum",
        "%08x".formatted(numbers.value()));
  }

  @Override
  public boolean isSlow() {
    return false;
  }

  private List<String> names() {
    return Stream.concat(formula.parameters().stream(), formula.arrays().stream()).toList();
  }

  private boolean differsOn(String name, FormulaSpec other) {
    Object mine = valueOf(name);
    Object theirs = other.valueOf(name);
    return formula.arrays().contains(name) != other.formula.arrays().contains(name)
        || (mine != null && theirs != null && !mine.equals(theirs));
  }

  private @Nullable Object valueOf(String name) {
    return data.containsKey(name) ? data.get(name) : parameters.get(name);
  }

  private static <V> Map<String, V> merged(
      Map<String, V> first, Map<String, V> second, Map<String, String> renamed) {
    var all = new HashMap<>(first);
    second.forEach((name, value) -> all.put(renamed.getOrDefault(name, name), value));
    return Map.copyOf(all);
  }

  private void requireAmong(Set<String> names, String name, String what) {
    if (names.contains(name)) {
      return;
    }
    String hint =
        formula.arrays().contains(name)
            ? " It is a data array there: give it an array."
            : formula.parameters().contains(name)
                ? " It is a parameter there: give it one number."
                : Names.nearest(name, names).map(n -> " Did you mean '" + n + "'?").orElse("");
    throw new FormulaException("The formula has no %s '%s'.%s".formatted(what, name, hint));
  }
}
