package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.syntax.Declarations;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.compiler.syntax.Parser;
import dev.conjugo.kernels.internal.compiler.syntax.Resolver;
import dev.conjugo.kernels.internal.compiler.syntax.Span;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Definition;
import dev.conjugo.kernels.internal.data.Data;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A parsed formula, not yet tied to a size, parameters or data. Immutable. */
public final class Formula {
  /** A parameter of this name is infinite, unless it is given another value. */
  public static final String INFINITY = "inf";

  private final String text;
  private final Syntax body;
  private final Map<String, Definition> definitions;
  private final Map<String, Syntax.Declaration> declarations;
  private final @Nullable Span overClause;
  private final Resolver names;

  private Formula(String text) {
    var parser = new Parser(text);
    this.text = text;
    body = parser.body();
    List<Declarations.Entry> over = parser.unknowns();
    definitions = parser.definitions();
    declarations = Declarations.of(over, definitions.keySet(), parser.usedNames());
    overClause = parser.overClause();
    names = new Resolver(body, definitions, declarations);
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
    return Collections.unmodifiableSet(names.parameters);
  }

  /** The names that it uses as arrays without defining them, in order of appearance. */
  public Set<String> arrays() {
    return Collections.unmodifiableSet(names.arrays);
  }

  /** The names that only the bounds of an array use. Each needs a number or an array. */
  public Set<String> parametersOrArrays() {
    return Collections.unmodifiableSet(names.parametersOrArrays);
  }

  /**
   * Whether a number may be given for this name: it may also replace a definition without
   * arguments.
   */
  public boolean takesNumber(String name) {
    Definition definition = definitions.get(name);
    return names.parameters.contains(name)
        || names.parametersOrArrays.contains(name)
        || (definition != null && definition.parameters().isEmpty());
  }

  /** Whether an array may be given for this name. Beside named unknowns, x may be data. */
  public boolean takesArray(String name) {
    return names.arrays.contains(name)
        || names.parametersOrArrays.contains(name)
        || (name.equals("x") && names.usesX && !declarations.isEmpty());
  }

  /** Whether only its bounds read this array, which may then hold infinities. */
  public boolean isOnlyInBounds(String array) {
    return takesArray(array) && !names.reachedFrom(body, false).contains(array);
  }

  /**
   * Whether it needs all the axes of this array. To other formulas, a file's tensor is a plain
   * array.
   */
  public boolean isTensor(String array) {
    return names.tensors.contains(array);
  }

  /** The names after {@code over}, in their order. */
  public Set<String> unknowns() {
    return Collections.unmodifiableSet(declarations.keySet());
  }

  /** Whether it mentions n. */
  public boolean usesSize() {
    return names.usesSize;
  }

  /**
   * The entries of its named unknowns in all; empty if it has none, or their shapes depend on n.
   */
  public OptionalInt declaredSize(Map<String, Double> parameters, Map<String, Data> data) {
    try {
      return new Binder(this, 0, parameters, data, false)
          .blocks().stream().mapToInt(Block::size).reduce(Integer::sum);
    } catch (Binder.SizeNeeded needed) {
      return OptionalInt.empty();
    }
  }

  /** Where its named unknowns lie in x; empty if it has none. */
  public List<Block> blocks(int n, Map<String, Double> parameters, Map<String, Data> data) {
    return binder(n, parameters, data, false).blocks();
  }

  /** The bounds after {@code over}; empty without that clause. */
  public Optional<DeclaredBounds> bounds(
      int n, Map<String, Double> parameters, Map<String, Data> data) {
    return declarations.isEmpty()
        ? Optional.empty()
        : Optional.of(DeclaredBounds.of(binder(n, parameters, data, false), n));
  }

  /**
   * The sum of both formulas. They share their parameters and arrays, but for those of the other
   * that the map gives new names. Each keeps its own definitions and loop variables.
   *
   * @throws FormulaException if a shared name is a number in one and an array in the other, or the
   *     sum is too long or too deeply nested, or their named unknowns do not go together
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
    return bind(n, parameters, data, false);
  }

  /** If the inputs vary, their numbers are left open for {@link Context#refill}. */
  public BoundFormula bind(
      int n, Map<String, Double> parameters, Map<String, Data> data, boolean inputsVary) {
    return binder(n, parameters, data, inputsVary).objective(body);
  }

  /** Whether a bound after {@code over} depends on this name. */
  public boolean isInBounds(String name) {
    return declarations.values().stream()
        .flatMap(
            declared -> Stream.of(declared.lower(), declared.upper()).flatMap(Stream::ofNullable))
        .anyMatch(bound -> names.reachedFrom(bound, true).contains(name));
  }

  private Binder binder(
      int n, Map<String, Double> parameters, Map<String, Data> data, boolean inputsVary) {
    if (n < 1) {
      throw new FormulaException("A formula needs at least 1 variable, but n is " + n + ".");
    }
    return new Binder(this, n, parameters, data, inputsVary);
  }

  Map<String, Syntax.Declaration> declarations() {
    return declarations;
  }

  @Nullable Span overClause() {
    return overClause;
  }

  Resolver names() {
    return names;
  }

  Syntax body() {
    return body;
  }

  Map<String, Definition> definitions() {
    return definitions;
  }
}
