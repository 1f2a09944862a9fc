package dev.conjugo.cli.internal.problem;

import dev.conjugo.Matrix;
import dev.conjugo.Objective;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.data.DataFile.Part;
import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.compiler.syntax.Functions;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** An objective together with its formula, and the names there that have a value. */
public record FormulaModel(Objective objective, Formula formula, Set<String> given) {

  public static FormulaModel of(String text) {
    return new FormulaModel(Objective.formula(text), Formula.parse(text), Set.of());
  }

  /** A built-in problem. An application must have its size, which its data is generated for. */
  public static FormulaModel of(TestProblem builtIn) {
    Formula formula = Formula.parse(builtIn.description().orElseThrow().formula());
    return new FormulaModel(
        builtIn.objective(), formula, union(formula.parameters(), formula.arrays()));
  }

  public FormulaModel with(Map<String, Double> parameters, Map<String, Part> arrays) {
    Objective bound = objective;
    for (Map.Entry<String, Double> parameter : parameters.entrySet()) {
      bound = bound.with(parameter.getKey(), parameter.getValue());
    }
    for (Map.Entry<String, Part> array : arrays.entrySet()) {
      Part values = array.getValue();
      bound = with(bound, array.getKey(), values);
    }
    return new FormulaModel(
        bound, formula, union(given, union(parameters.keySet(), arrays.keySet())));
  }

  private Objective with(Objective bound, String name, Part values) {
    if (!values.labels().isEmpty()) {
      return bound.with(
          name,
          Arrays.stream(values.vector()).mapToInt(number -> (int) number).toArray(),
          values.labels().size());
    }
    // Two indices must not take a colour image for one that is three times as wide.
    return values.isImage() || (formula.isTensor(name) && !values.isSparse())
        ? bound.with(name, values.vector(), values.shape())
        : bound.with(name, values.matrix());
  }

  /** The options that would give a value to each name that has none. */
  public List<String> missingOptions() {
    return missingOptions(name -> true);
  }

  /** The same for some of the names. */
  public List<String> missingOptions(Predicate<String> needed) {
    Function<Set<String>, Stream<String>> missing =
        names -> names.stream().filter(name -> needed.test(name) && !given.contains(name));
    return Stream.of(
            missing
                .apply(formula.parameters())
                .filter(name -> !name.equals(Functions.INFINITY))
                .map(name -> "--set " + name + "=VALUE"),
            missing.apply(formula.arrays()).map(name -> "--data " + name + "=FILE"),
            missing
                .apply(formula.parametersOrArrays())
                .map(name -> "--set " + name + "=VALUE or --data " + name + "=FILE"))
        .flatMap(options -> options)
        .toList();
  }

  /**
   * The fewest variables that a formula takes, if it makes no mention of n and so has no use for
   * more.
   */
  OptionalInt sizeFromIndices() {
    long most = formula.usesSize() ? 0 : Integer.MAX_VALUE - 8;
    if (most == 0 || !takes(objective, (int) most)) {
      return OptionalInt.empty();
    }
    for (long tooFew = 0; most - tooFew > 1; ) {
      long middle = (tooFew + most) / 2;
      if (takes(objective, (int) middle)) {
        most = middle;
      } else {
        tooFew = middle;
      }
    }
    return OptionalInt.of((int) most);
  }

  /** Whether the formula, with n variables, would take just this part of an array. */
  boolean readsOnly(String name, Matrix part, int n) {
    // A formula that asks for the array's size, or interpolates it, would take any part of it.
    String measure =
        "\\b(len|rows|cols|size|levels|linear|cubic)\\s*\\(\\s*" + Pattern.quote(name) + "\\s*[,)]";
    if (Pattern.compile(measure).matcher(formula.text()).find()) {
      return false;
    }
    return takes(objective.with(name, part), n);
  }

  private static boolean takes(Objective objective, int n) {
    try {
      objective.check(n);
      return true;
    } catch (FormulaException | ArithmeticException unfit) {
      return false;
    }
  }

  private static Set<String> union(Set<String> some, Set<String> others) {
    Set<String> all = new HashSet<>(some);
    all.addAll(others);
    return all;
  }
}
