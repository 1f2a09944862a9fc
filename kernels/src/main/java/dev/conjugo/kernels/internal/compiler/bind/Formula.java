package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.compiler.syntax.Parser;
import dev.conjugo.kernels.internal.compiler.syntax.Resolver;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Declaration;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Definition;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.ir.Lists;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;

/** A parsed formula, not yet tied to a size, parameters or data. Immutable. */
public final class Formula {
  final Syntax.Source source;
  final Resolver names;

  private Formula(Syntax.Source source) {
    this.source = source;
    names = new Resolver(source);
  }

  public static Formula parse(String text) {
    return new Formula(Parser.parse(text));
  }

  public String text() {
    return source.text();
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

  /** Whether a number may be given for this name, if only in place of a definition. */
  public boolean takesNumber(String name) {
    Definition definition = source.definitions().get(name);
    return names.parameters.contains(name)
        || names.parametersOrArrays.contains(name)
        || (definition != null && definition.parameters().isEmpty());
  }

  /** Whether an array may be given for this name. Beside named unknowns, x may be data. */
  public boolean takesArray(String name) {
    return names.arrays.contains(name)
        || names.parametersOrArrays.contains(name)
        || (name.equals("x") && names.usesX && !unknowns().isEmpty());
  }

  /** Whether only its bounds read this array, which may then hold infinities. */
  public boolean isOnlyInBounds(String array) {
    return takesArray(array) && !names.reachedFrom(source.body(), false).contains(array);
  }

  /** Whether it needs all the axes of this array. If not, a file's tensor is a plain array. */
  public boolean isTensor(String array) {
    return names.tensors.contains(array);
  }

  /** The names after {@code over}, in their order. */
  public Set<String> unknowns() {
    return Collections.unmodifiableSet(source.unknowns().keySet());
  }

  /** Whether it mentions n. */
  public boolean usesSize() {
    return names.usesSize;
  }

  /** The entries of all its named unknowns; empty if it has none, or their shapes need n. */
  public OptionalInt declaredSize(Map<String, Double> parameters, Map<String, Data> data) {
    try {
      var binder = new Binder(source, new Given(0, parameters, data), false);
      return binder.blocks().stream().mapToInt(Block::size).reduce(Integer::sum);
    } catch (Given.SizeNeeded needed) {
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
    Collection<Declaration> declared = source.unknowns().values();
    return declared.isEmpty()
        ? Optional.empty()
        : Optional.of(DeclaredBounds.of(declared, binder(n, parameters, data, false)));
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
    return Addend.unused(stem, Addend.names(this, other, taken));
  }

  /** Puts in the size, parameters and data, and checks every index and bound. */
  public BoundFormula bind(int n, Map<String, Double> parameters, Map<String, Data> data) {
    return bind(n, parameters, data, false);
  }

  /** If the inputs vary, their numbers are left open for {@link Context#refill}. */
  public BoundFormula bind(
      int n, Map<String, Double> parameters, Map<String, Data> data, boolean inputsVary) {
    return binder(n, parameters, data, inputsVary).objective();
  }

  /** The same for another expression in its names, which may end in {@code for i=a..b}. */
  public BoundArray bind(
      String expression, int n, Map<String, Double> parameters, Map<String, Data> data) {
    return binder(n, parameters, data, false).array(array(expression));
  }

  /** Reads such an expression, and checks its names. */
  private Syntax.Array array(String expression) {
    Syntax.Array array = Parser.parseArray(expression);
    new Resolver(source).check(array);
    return array;
  }

  /** The names that such an expression and the shapes of the unknowns read. */
  public Set<String> namesFor(String expression) {
    List<Syntax> roots =
        Lists.concat(
            array(expression).parts(),
            Lists.flatMap(source.unknowns().values(), declared -> declared.unknown().arguments()));
    return Set.copyOf(Lists.flatMap(roots, root -> names.reachedFrom(root, true)));
  }

  /** For each index of such an expression, the text of an expression for its length. */
  public List<String> extents(String expression) {
    return array(expression).indices().stream().map(Syntax.Index::count).toList();
  }

  /** For each index of such an expression, the array whose categories it runs over, if any. */
  public List<Optional<String>> categoriesOfArray(String expression) {
    return array(expression).indices().stream()
        .map(
            index ->
                index.first() instanceof Syntax.Literal first && first.value() == 1
                    ? categoriesIn(index.last())
                    : Optional.<String>empty())
        .toList();
  }

  /** For each index of an unknown, the array whose categories it runs over, if any. */
  public List<Optional<String>> categoriesOf(String unknown) {
    return Stream.ofNullable(source.unknowns().get(unknown))
        .flatMap(declared -> declared.unknown().arguments().stream())
        .map(this::categoriesIn)
        .toList();
  }

  /** The array of which an extent is {@code levels(...)}, by way of definitions too. */
  private Optional<String> categoriesIn(Syntax extent) {
    for (int depth = 0;
        depth < Limits.EXPANDED_DEPTH && extent instanceof Syntax.Use use;
        depth++) {
      if (use.isMeasure(source) && use.name().equals("levels")) {
        return Optional.of(((Syntax.Use) use.arguments().get(0)).name());
      }
      Definition definition = source.definitions().get(use.name());
      if (definition == null) {
        break;
      }
      extent = definition.body();
    }
    return Optional.empty();
  }

  /** Whether a bound after {@code over} depends on this name. */
  public boolean isInBounds(String name) {
    return source.unknowns().values().stream()
        .flatMap(Declaration::bounds)
        .anyMatch(bound -> names.reachedFrom(bound, true).contains(name));
  }

  private Binder binder(
      int n, Map<String, Double> parameters, Map<String, Data> data, boolean inputsVary) {
    if (n < 1) {
      throw new FormulaException("A formula needs at least 1 variable, but n is " + n + ".");
    }
    return new Binder(source, new Given(n, parameters, data), inputsVary);
  }
}
