package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.syntax.Functions;
import dev.conjugo.kernels.internal.compiler.syntax.Lexer;
import dev.conjugo.kernels.internal.compiler.syntax.Lexer.Kind;
import dev.conjugo.kernels.internal.compiler.syntax.Lexer.Token;
import dev.conjugo.kernels.internal.compiler.syntax.Span;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A formula as one side of a sum, in which its names must not clash with those of the other. */
final class Addend {
  private final Formula formula;
  private final Map<String, String> freeNames;

  /** The new names of definitions, their arguments and loop variables. */
  private final Map<String, String> ownNames = new HashMap<>();

  private final List<Token> tokens = new ArrayList<>();

  /** The positions of its two clauses, or else of what would follow them. */
  private final int over;

  private final int where;

  private Addend(Formula formula, Map<String, String> freeNames) {
    this.formula = formula;
    this.freeNames = freeNames;
    var lexer = new Lexer(formula.text());
    Stream.generate(lexer::next).takeWhile(token -> token.kind() != Kind.END).forEach(tokens::add);
    Span clause = formula.source.overClause();
    where = position(token -> token.is("where"));
    over = clause == null ? where : position(token -> token.span().start() == clause.start());
  }

  /** The text of {@link Formula#plus}. */
  static String sum(Formula first, Formula second, Map<String, String> renamed) {
    renamed.values().forEach(Addend::requireName);
    var left = new Addend(first, Map.of());
    var right = new Addend(second, renamed);
    Set<String> taken = names(first, second, renamed.values());
    left.rename(left.defined(), right.outerNames(), taken);
    right.rename(right.defined(), left.defined(), taken);
    right.rename(right.defined(), left.outerNames(), taken);
    right.rename(right.names(), renamed.values(), taken);
    // A sum associates to the left, so only the right side needs brackets.
    String body = left.text(0, left.over) + "\n+ (" + right.text(0, right.over) + ")";
    var definitions = new StringJoiner(";\n", "\nwhere ", "").setEmptyValue("");
    left.definitions().ifPresent(definitions::add);
    right.definitions().ifPresent(definitions::add);
    return body + sharedUnknowns(left, right) + definitions;
  }

  /** The one {@code over} clause of the sum, if either has one. */
  private static String sharedUnknowns(Addend left, Addend right) {
    List<Addend> sides = Stream.of(left, right).filter(side -> side.over < side.where).toList();
    for (Formula side : sides.stream().map(addend -> addend.formula).toList()) {
      if (side.names.usesX || side.unknowns().stream().anyMatch(Functions::isReserved)) {
        throw new FormulaException("x or n would mean two things in the sum.");
      }
    }
    // A definition of the same name may differ, so the later one has been renamed.
    if (sides.size() == 2 && !left.overSpelling().equals(right.overSpelling())) {
      throw new FormulaException("The two formulas declare different unknowns.");
    }
    return sides.isEmpty() ? "" : "\n" + sides.get(0).text(sides.get(0).over, sides.get(0).where);
  }

  private List<String> overSpelling() {
    return tokens.subList(over, where).stream().map(this::spelling).toList();
  }

  /** Every name in either text, whatever it stands for, and some more. */
  static Set<String> names(Formula first, Formula second, Collection<String> more) {
    var names = new HashSet<>(more);
    Stream.of(first, second).forEach(side -> names.addAll(new Addend(side, Map.of()).names()));
    return names;
  }

  /** The stem itself, or else the first of stem_2, stem_3 and so on that is free. */
  static String unused(String stem, Set<String> taken) {
    String name = stem;
    for (int k = 2; taken.contains(name) || Functions.isReserved(name); k++) {
      name = stem + "_" + k;
    }
    return requireName(name);
  }

  private static String requireName(String name) {
    if (!Lexer.isName(name) || Functions.isReserved(name)) {
      throw new IllegalArgumentException("'" + name + "' cannot be a name in a formula.");
    }
    return name;
  }

  private Set<String> defined() {
    return formula.source.definitions().keySet();
  }

  private List<String> names() {
    return tokens.stream().filter(token -> token.kind() == Kind.NAME).map(Token::text).toList();
  }

  /** The names, once renamed, that stand for what the user or the language supplies. */
  private Set<String> outerNames() {
    return tokens.stream()
        .filter(name -> isIn(formula.names.free, name) || isIn(formula.names.builtIn, name))
        .map(this::spelling)
        .collect(Collectors.toSet());
  }

  private void rename(Collection<String> names, Collection<String> clashing, Set<String> taken) {
    names.stream()
        .filter(clashing::contains)
        .forEach(name -> taken.add(ownNames.computeIfAbsent(name, stem -> unused(stem, taken))));
  }

  private String spelling(Token token) {
    boolean fixed =
        isIn(formula.names.builtIn, token) || (over < where && token.equals(tokens.get(over)));
    Map<String, String> names = isIn(formula.names.free, token) ? freeNames : ownNames;
    return fixed ? token.text() : names.getOrDefault(token.text(), token.text());
  }

  private static boolean isIn(Set<Integer> starts, Token token) {
    return starts.contains(token.span().start());
  }

  private Optional<String> definitions() {
    int end = tokens.size() - (tokens.get(tokens.size() - 1).is(";") ? 1 : 0);
    return where < end ? Optional.of(text(where + 1, end)) : Optional.empty();
  }

  private int position(Predicate<Token> test) {
    return (int) tokens.stream().takeWhile(test.negate()).count();
  }

  /** These tokens and what lies between them. It ends with a token, so never in a comment. */
  private String text(int from, int to) {
    var text = new StringBuilder();
    int at = tokens.get(from).span().start();
    for (Token token : tokens.subList(from, to)) {
      text.append(formula.text(), at, token.span().start()).append(spelling(token));
      at = token.span().end();
    }
    return text.toString();
  }
}
