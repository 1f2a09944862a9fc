package dev.conjugo.internal.objective;

import static java.util.Objects.requireNonNull;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.Block;
import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.compiler.syntax.Names;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.Digest;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import dev.conjugo.kernels.internal.numerics.workspace.PerVariable;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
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
  /** The objective as a formula, in which a name is to be set. */
  public static FormulaSpec of(@Nullable ObjectiveSpec objective, String name) {
    if (objective instanceof FormulaSpec formula) {
      return formula;
    }
    throw new IllegalArgumentException("Only a formula has names to set, such as '" + name + "'");
  }

  public FormulaSpec with(String name, double value) {
    require(formula.takesNumber(name), formula.parameters(), name, "parameter");
    return new FormulaSpec(
        formula, merged(parameters, Map.of(name, value), Map.of()), without(data, name));
  }

  public FormulaSpec with(String name, Data values) {
    require(formula.takesArray(name), formula.arrays(), name, "data array");
    return new FormulaSpec(
        formula, without(parameters, name), merged(data, Map.of(name, values), Map.of()));
  }

  /**
   * The sum as one formula, unless that would be too large. The two share their names, but where
   * they give one different meanings the other's takes a new name.
   */
  public Optional<FormulaSpec> plus(FormulaSpec other) {
    if (!keepsItsValuesBeside(other) || !other.keepsItsValuesBeside(this)) {
      return Optional.empty();
    }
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

  /**
   * Not if one replaces a definition, which may be renamed, or is for one of the other's unknowns.
   */
  private boolean keepsItsValuesBeside(FormulaSpec other) {
    return Stream.concat(parameters.keySet().stream(), data.keySet().stream())
        .allMatch(name -> names().contains(name) && !other.formula.unknowns().contains(name));
  }

  public void check(int n) {
    formula.bind(n, parameters, data);
  }

  @Override
  public List<FormulaSpec> formulas() {
    return List.of(this);
  }

  /** The values of an expression in its names, at a point. */
  public double[] evaluate(Engine engine, String expression, double[] x) {
    return Planner.plan(formula.bind(expression, x.length, parameters, data)).at(engine, x);
  }

  List<Block> blocks(int n) {
    return formula.blocks(n, parameters, data);
  }

  BoundsAndPenalty declaredBounds(int n) {
    return formula
        .bounds(n, parameters, data)
        .map(
            bounds ->
                BoundsAndPenalty.bounds(perVariable(bounds.lower()), perVariable(bounds.upper())))
        .orElse(BoundsAndPenalty.NONE);
  }

  private static PerVariable perVariable(double[] values) {
    return values.length == 1 ? PerVariable.of(values[0]) : PerVariable.of(values);
  }

  @Override
  public BoundObjective bind(int n, CallMonitor monitor) {
    return new PlannedFormula(Planner.plan(formula, n, parameters, data));
  }

  BoundFormula bind(int n, boolean inputsVary) {
    return formula.bind(n, parameters, data, inputsVary);
  }

  /**
   * Gives a plan of an earlier version of this the present values of some names.
   *
   * @return the matrices that were overwritten, or nothing if the formula must be planned again
   */
  public Optional<Set<SparseMatrix>> refill(Plan plan, FormulaSpec earlier, Set<String> names) {
    if (!parameters.keySet().equals(earlier.parameters.keySet())
        || !data.keySet().equals(earlier.data.keySet())) {
      return Optional.empty();
    }
    var values = new HashMap<String, Data>();
    names.forEach(
        name ->
            values.put(
                name,
                data.containsKey(name)
                    ? data.get(name)
                    : Data.of(requireNonNull(parameters.get(name)))));
    return plan.formula().context().refill(values);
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
    return Stream.of(formula.parameters(), formula.arrays(), formula.parametersOrArrays())
        .flatMap(Set::stream)
        .toList();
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

  private static <V> Map<String, V> without(Map<String, V> values, String name) {
    var rest = new HashMap<>(values);
    rest.remove(name);
    return Map.copyOf(rest);
  }

  private void require(boolean takes, Set<String> names, String name, String what) {
    if (takes) {
      return;
    }
    if (formula.unknowns().contains(name)) {
      throw new FormulaException(
          "'%s' is an unknown of the formula: it takes a start, and no value.".formatted(name));
    }
    if (name.equals("x") && formula.unknowns().isEmpty()) {
      throw new FormulaException(
          "The name x is reserved for the unknowns. Call the data something else, such as t, or name the unknowns with 'over'.");
    }
    String hint =
        formula.arrays().contains(name)
            ? " It is a data array there: give it an array."
            : formula.parameters().contains(name)
                ? " It is a parameter there: give it one number."
                : Names.didYouMean(name, names);
    throw new FormulaException("The formula has no %s '%s'.%s".formatted(what, name, hint));
  }
}
