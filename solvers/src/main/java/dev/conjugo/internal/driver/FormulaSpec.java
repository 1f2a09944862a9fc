package dev.conjugo.internal.driver;

import dev.conjugo.Cancellation;
import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.formula.BoundFormula;
import dev.conjugo.kernels.internal.formula.Formula;
import dev.conjugo.kernels.internal.formula.Names;
import dev.conjugo.kernels.internal.plan.Planner;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.PlannedFormula;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.CRC32C;

/** A formula with the values of its names. */
public record FormulaSpec(Formula formula, Map<String, Double> parameters, Map<String, Data> data)
    implements ObjectiveSpec {
  public FormulaSpec with(String name, double value) {
    requireAmong(formula.parameters(), name, "parameter");
    return new FormulaSpec(formula, plus(parameters, name, value), data);
  }

  public FormulaSpec with(String name, Data values) {
    requireAmong(formula.arrays(), name, "data array");
    return new FormulaSpec(formula, parameters, plus(data, name, values));
  }

  public BoundFormula bind(int n) {
    return formula.bind(n, parameters, data);
  }

  @Override
  public BoundObjective target(int n, Cancellation cancellation, Runnable onCall) {
    return new PlannedFormula(Planner.plan(formula, n, parameters, data));
  }

  @Override
  public String fingerprint() {
    var text = new CRC32C();
    text.update(formula.text().strip().getBytes(StandardCharsets.UTF_8));
    var numbers = new Digest();
    new TreeMap<>(parameters).values().forEach(numbers::add);
    new TreeMap<>(data).values().forEach(numbers::add);
    return "formula %08x with parameters and data %08x".formatted(text.getValue(), numbers.value());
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

  private static <V> Map<String, V> plus(Map<String, V> map, String name, V value) {
    var more = new HashMap<>(map);
    more.put(name, value);
    return Map.copyOf(more);
  }
}
