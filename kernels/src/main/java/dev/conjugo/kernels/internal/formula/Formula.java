package dev.conjugo.kernels.internal.formula;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.formula.Syntax.Definition;
import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.Set;

/** A parsed formula, not yet tied to a size, parameters or data. Immutable. */
public final class Formula {
  private final String text;
  private final Syntax body;
  private final Map<String, Definition> definitions;
  private final Set<String> parameters;
  private final Set<String> arrays;

  private Formula(String text) {
    var parser = new Parser(text);
    this.text = text;
    body = parser.body();
    definitions = parser.definitions();
    var resolver = new Resolver(body, definitions);
    parameters = Collections.unmodifiableSet(resolver.parameters);
    arrays = Collections.unmodifiableSet(resolver.arrays);
  }

  public static Formula parse(String text) {
    if (text.length() > Limits.CHARACTERS) {
      throw new FormulaException(
          "The formula has "
              + text.length()
              + " characters; the limit is "
              + Limits.CHARACTERS
              + ". Use sums and data arrays in place of written-out terms.");
    }
    return new Formula(text);
  }

  public String text() {
    return text;
  }

  /** The names that it uses as numbers without defining them, in order of appearance. */
  public Set<String> parameters() {
    return parameters;
  }

  /** The names that it uses as arrays without defining them, in order of appearance. */
  public Set<String> arrays() {
    return arrays;
  }

  /**
   * The sum of both formulas. They share their parameters and arrays, but for those of the other
   * that the map gives new names. Each keeps its own definitions and loop variables.
   *
   * @throws FormulaException if a shared name is a number in one and an array in the other, or the
   *     sum is too long or too deeply nested
   */
  public Formula plus(Formula other, Map<String, String> renamed) {
    return parse(Addend.sum(this, other, renamed));
  }

  /** A name like the stem that occurs in neither formula, and is not one of those taken. */
  public String unusedName(String stem, Formula other, Collection<String> taken) {
    Set<String> names = Addend.names(this, other);
    names.addAll(taken);
    return Addend.unused(stem, names);
  }

  /** Puts in the size, parameters and data, and checks every index and bound. */
  public BoundFormula bind(int n, Map<String, Double> parameters, Map<String, Data> data) {
    if (n < 1) {
      throw new FormulaException("A formula needs at least 1 variable, but n is " + n + ".");
    }
    return new Binder(definitions, n, parameters, data).objective(body);
  }

  Syntax body() {
    return body;
  }

  Map<String, Definition> definitions() {
    return definitions;
  }
}
