package dev.conjugo.kernels.internal.compiler.bind;

import static java.util.stream.Collectors.toCollection;
import static java.util.stream.Collectors.toSet;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.syntax.Functions;
import dev.conjugo.kernels.internal.compiler.syntax.Lexer;
import dev.conjugo.kernels.internal.compiler.syntax.Lexer.Kind;
import dev.conjugo.kernels.internal.compiler.syntax.Lexer.Token;
import dev.conjugo.kernels.internal.compiler.syntax.Resolver;
import dev.conjugo.kernels.internal.compiler.syntax.Span;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** A formula as one side of a sum, in which its names must not clash with those of the other. */
final class Addend {
  private final Formula formula;
  private final Resolver uses;
  private final Map<String, String> freeNames;

  /** The new names of definitions, their arguments and loop variables. */
  private final Map<String, String> ownNames = new HashMap<>();

  private final List<Token> tokens = new ArrayList<>();

  private Addend(Formula formula, Map<String, String> freeNames) {
    this.formula = formula;
    this.freeNames = freeNames;
    uses = formula.names();
    var lexer = new Lexer(formula.text());
    for (Token token = lexer.next(); token.kind() != Kind.END; token = lexer.next()) {
      tokens.add(token);
    }
  }

  /** The text of {@link Formula#plus}. */
  static String sum(Formula first, Formula second, Map<String, String> renamed) {
    renamed.values().forEach(Addend::requireName);
    var left = new Addend(first, Map.of());
    var right = new Addend(second, renamed);
    Set<String> taken = names(first, second);
    taken.addAll(renamed.values());
    left.rename(first.definitions().keySet(), right.outerNames(), taken);
    right.rename(second.definitions().keySet(), first.definitions().keySet(), taken);
    right.rename(second.definitions().keySet(), left.outerNames(), taken);
    right.rename(right.names(), Set.copyOf(renamed.values()), taken);
    // A sum associates to the left, so only the right side needs brackets.
    String body = left.body() + "\n+ (" + right.body() + ")";
    var definitions = new StringJoiner(";\n", "\nwhere ", "").setEmptyValue("");
    left.definitions().ifPresent(definitions::add);
    right.definitions().ifPresent(definitions::add);
    return body + sharedUnknowns(left, right) + definitions;
  }

  /** The one {@code over} clause of the sum, if either has one. */
  private static String sharedUnknowns(Addend left, Addend right) {
    List<Addend> declaring =
        Stream.of(left, right).filter(side -> side.over() < side.where()).toList();
    for (Addend side : declaring) {
      if (side.uses.usesX || side.formula.unknowns().stream().anyMatch(Functions::isReserved)) {
        throw new FormulaException("x or n would mean two things in the sum.");
      }
    }
    // A definition of the same name may differ, so the later one has been renamed.
    if (declaring.stream().map(Addend::overSpelling).distinct().count() > 1) {
      throw new FormulaException("The two formulas declare different unknowns.");
    }
    return declaring.stream()
        .findFirst()
        .map(side -> "\n" + side.text(side.over(), side.where()))
        .orElse("");
  }

  private List<String> overSpelling() {
    return tokens.subList(over(), where()).stream().map(this::spelling).toList();
  }

  /** The position of its {@code over} clause, or else of what would follow that. */
  private int over() {
    Span clause = formula.overClause();
    return clause == null
        ? where()
        : (int) tokens.stream().takeWhile(token -> token.span().start() < clause.start()).count();
  }

  /** Every name in either text, whatever it stands for. */
  static Set<String> names(Formula first, Formula second) {
    Set<String> names = new Addend(first, Map.of()).names();
    names.addAll(new Addend(second, Map.of()).names());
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

  private Set<String> names() {
    return nameTokens().map(Token::text).collect(toCollection(LinkedHashSet::new));
  }

  /** The names, once renamed, that stand for what the user or the language supplies. */
  private Set<String> outerNames() {
    return nameTokens()
        .filter(token -> uses.isFree(token.span()) || uses.isBuiltIn(token.span()))
        .map(this::spelling)
        .collect(toSet());
  }

  private Stream<Token> nameTokens() {
    return tokens.stream().filter(token -> token.kind() == Kind.NAME);
  }

  private void rename(Set<String> names, Set<String> clashing, Set<String> taken) {
    for (String name : names) {
      if (clashing.contains(name)) {
        taken.add(ownNames.computeIfAbsent(name, stem -> unused(stem, taken)));
      }
    }
  }

  private String spelling(Token token) {
    String name = token.text();
    Span clause = formula.overClause();
    return uses.isBuiltIn(token.span())
            || (clause != null && clause.start() == token.span().start())
        ? name
        : (uses.isFree(token.span()) ? freeNames : ownNames).getOrDefault(name, name);
  }

  private String body() {
    return text(0, over());
  }

  private Optional<String> definitions() {
    int end = tokens.size() - (tokens.get(tokens.size() - 1).is(";") ? 1 : 0);
    return where() < end ? Optional.of(text(where() + 1, end)) : Optional.empty();
  }

  private int where() {
    return (int) tokens.stream().takeWhile(token -> !token.is("where")).count();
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
