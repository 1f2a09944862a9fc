package dev.conjugo.kernels.internal.compiler.syntax;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.syntax.Lexer.Kind;
import dev.conjugo.kernels.internal.compiler.syntax.Lexer.Token;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Chain;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Definition;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Form;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Reads a formula by recursive descent. */
public final class Parser {
  /** The operators that associate to the left, loosest first; comparisons bind after "and". */
  private static final List<Map<String, Op>> LEVELS =
      List.of(
          Map.of("or", Op.OR),
          Map.of("and", Op.AND),
          Map.of("+", Op.ADD, "-", Op.SUB),
          Map.of("*", Op.MUL, "/", Op.DIV));

  private static final int FIRST_NUMERIC_LEVEL = 2;
  private static final List<String> COMPARISONS = List.of("<", "<=", ">", ">=", "==", "!=");

  private final Lexer lexer;
  private Token token;
  private Span previous;
  private int depth;

  private final Set<String> used = new HashSet<>();

  private Parser(String source) {
    lexer = new Lexer(source);
    token = lexer.next();
    previous = token.span();
  }

  public static Syntax.Source parse(String text) {
    return new Parser(withinLimit(text)).source(text);
  }

  public static Syntax.Array parseArray(String text) {
    return new Parser(withinLimit(text)).array();
  }

  private static String withinLimit(String text) {
    if (text.length() > Limits.CHARACTERS) {
      String cause = "The formula has %s characters; the limit is %s. " + Limits.USE_SUMS;
      throw new FormulaException(cause.formatted(text.length(), Limits.CHARACTERS));
    }
    return text;
  }

  /** Anywhere else, "for" is a name like any other. */
  private Syntax.Array array() {
    Syntax value = number();
    List<Syntax.Index> indices = List.of();
    if (token.kind() == Kind.NAME && token.text().equals("for")) {
      advance();
      indices = list(this::index);
    }
    if (token.kind() != Kind.END) {
      throw unexpected(indices.isEmpty() ? "an operator, 'for' or the end" : "',' or the end");
    }
    if (indices.size() > Limits.NESTED_SUMS) {
      throw previous.error("An array has at most %s indices.", Limits.NESTED_SUMS);
    }
    return new Syntax.Array(value, indices);
  }

  private Syntax.Index index() {
    Span name = token.span();
    String variable = newName();
    int from = token.span().end();
    Syntax first = numberAfter("=");
    int dots = token.span().start();
    Syntax last = numberAfter("..");
    String count =
        "max(0, (%s\n) - (%s\n) + 1)"
            .formatted(
                name.source().substring(dots + 2, previous.end()),
                name.source().substring(from, dots));
    return new Syntax.Index(name, variable, first, last, count);
  }

  private Syntax.Source source(String text) {
    if (token.kind() == Kind.END) {
      throw new FormulaException("The formula is empty.");
    }
    Syntax body = number();
    Set<String> inBody = Set.copyOf(used);
    Span start = token.span();
    List<Declarations.Entry> entries = List.of();
    if (isOver()) {
      advance();
      entries = list(this::entry);
    }
    Span over = entries.isEmpty() ? null : start.through(previous);
    used.retainAll(inBody);
    Map<String, Definition> definitions = definitions();
    var unknowns = new Declarations(definitions.keySet(), used).read(entries);
    return new Syntax.Source(text, body, definitions, unknowns, over);
  }

  /** Anywhere but after the body, "over" is a name like any other. */
  private boolean isOver() {
    return token.kind() == Kind.NAME && token.text().equals("over");
  }

  private Declarations.Entry entry() {
    var parts = new ArrayList<>(List.of(typed(chain(FIRST_NUMERIC_LEVEL), false)));
    String relation = token.is(">=") ? ">=" : "<=";
    while (parts.size() < 3 && accept(relation)) {
      parts.add(typed(chain(FIRST_NUMERIC_LEVEL), false));
    }
    if (isComparison()) {
      throw error(
          "Write bounds with <= or with >=, as in 0 <= rate <= 5. An unknown may equal its bound.");
    }
    return new Declarations.Entry(parts, relation.equals("<="));
  }

  /** The {@code where} clause, if any, which must end the text. */
  private Map<String, Definition> definitions() {
    var definitions = new LinkedHashMap<String, Definition>();
    if (accept("where")) {
      do {
        Definition definition = definition();
        if (definitions.put(definition.name(), definition) != null) {
          throw definition.span().error("'%s' is defined twice.", definition.name());
        }
      } while (accept(";") && token.kind() != Kind.END);
    }
    if (isOver()) {
      throw error("There is one 'over', and it comes before 'where'.");
    }
    if (token.kind() != Kind.END) {
      throw unexpected(
          definitions.isEmpty() ? "an operator or the end" : "an operator, ';' or the end");
    }
    return definitions;
  }

  private Definition definition() {
    Span span = token.span();
    String name = newName();
    var parameters = new ArrayList<String>();
    String closing = accept("[") ? "]" : accept("(") ? ")" : "";
    if (!closing.isEmpty()) {
      do {
        String parameter = newName();
        if (parameters.contains(parameter)) {
          throw previous.error("'%s' names two arguments.", parameter);
        } else if (parameters.size() == Limits.ARGUMENTS) {
          throw previous.error("A definition takes at most %s arguments.", Limits.ARGUMENTS);
        }
        parameters.add(parameter);
      } while (accept(","));
      expect(closing);
    }
    return new Definition(span, name, parameters, numberAfter("="));
  }

  private Syntax numberAfter(String symbol) {
    expect(symbol);
    return number();
  }

  private <T> List<T> list(Supplier<T> item) {
    var items = new ArrayList<T>();
    do {
      items.add(item.get());
    } while (accept(","));
    return items;
  }

  private Syntax number() {
    return typed(chain(0), false);
  }

  private Syntax chain(int level) {
    var operators = new ArrayList<Op>();
    var operands = new ArrayList<>(List.of(operand(level)));
    while (token.kind() == Kind.SYMBOL && LEVELS.get(level).containsKey(token.text())) {
      operators.add(LEVELS.get(level).get(advance().text()));
      operands.add(operand(level));
    }
    if (operators.isEmpty()) {
      return operands.get(0);
    }
    operands.forEach(operand -> typed(operand, level < FIRST_NUMERIC_LEVEL));
    return new Chain(operands.get(0).span().through(previous), operators, operands);
  }

  private Syntax operand(int level) {
    int next = level + 1;
    return next == LEVELS.size()
        ? signed()
        : next == FIRST_NUMERIC_LEVEL ? comparison() : chain(next);
  }

  private Syntax comparison() {
    Syntax left = chain(FIRST_NUMERIC_LEVEL);
    if (!isComparison()) {
      return left;
    }
    String symbol = advance().text();
    Syntax right = typed(chain(FIRST_NUMERIC_LEVEL), false);
    if (isComparison()) {
      throw error("Comparisons do not chain; join them with 'and'.");
    }
    typed(left, false);
    Span span = left.span().through(previous);
    List<Syntax> sides = symbol.startsWith(">") ? List.of(right, left) : List.of(left, right);
    Op op = symbol.matches("[<>]") ? Op.LESS : symbol.matches("[<>]=") ? Op.LESS_EQUAL : Op.EQUAL;
    var test = new Chain(span, List.of(op), sides);
    return symbol.equals("!=") ? new Syntax.Unary(span, Op.NOT, test) : test;
  }

  private boolean isComparison() {
    return token.kind() == Kind.SYMBOL && COMPARISONS.contains(token.text());
  }

  private Syntax signed() {
    if (++depth > Limits.NESTING) {
      throw error("The formula nests deeper than the limit of %s levels.", Limits.NESTING);
    }
    Span start = token.span();
    Syntax result;
    if (accept("-")) {
      Syntax operand = typed(signed(), false);
      result = new Syntax.Unary(start.through(previous), Op.NEG, operand);
    } else if (accept("+")) {
      result = typed(signed(), false);
    } else {
      result = primary();
      if (accept("^")) {
        var operands = List.of(typed(result, false), typed(signed(), false));
        result = new Chain(start.through(previous), List.of(Op.POW), operands);
      }
    }
    depth--;
    return result;
  }

  private Syntax primary() {
    if (token.kind() == Kind.NUMBER) {
      double value = Double.parseDouble(advance().text());
      if (Double.isInfinite(value)) {
        throw previous.error("This number is too large for a double.");
      }
      return new Syntax.Literal(previous, value);
    }
    if (accept("(")) {
      Syntax inner = chain(0);
      expect(")");
      return inner;
    }
    if (token.kind() != Kind.NAME) {
      throw unexpected("a number, a name or '('");
    }
    Token name = advance();
    return switch (name.text()) {
      case "sum" -> sum(name.span(), Syntax.Reduction.SUM);
      case "logsumexp" -> beginsRange() ? sum(name.span(), Syntax.Reduction.LOGSUMEXP) : use(name);
      case "prod" -> beginsRange() ? sum(name.span(), Syntax.Reduction.PROD) : use(name);
      case "if" -> conditional(name.span());
      default -> use(name);
    };
  }

  /** Otherwise the name before it is the formula's own. */
  private boolean beginsRange() {
    return token.is("(") && lexer.peekSecond().is("=");
  }

  private Syntax sum(Span start, Syntax.Reduction reduction) {
    expect("(");
    if (token.kind() != Kind.NAME || Functions.isReserved(token.text())) {
      throw unexpected("a loop variable, as in sum(i=1..n: x[i]^2),");
    }
    String variable = newName();
    Syntax first = numberAfter("=");
    Syntax last = numberAfter("..");
    Syntax term = numberAfter(":");
    expect(")");
    return new Syntax.Sum(start.through(previous), reduction, variable, first, last, term);
  }

  private Syntax conditional(Span start) {
    expect("(");
    Syntax condition = typed(chain(0), true);
    Syntax then = numberAfter(",");
    Syntax otherwise = numberAfter(",");
    expect(")");
    return new Syntax.If(start.through(previous), condition, then, otherwise);
  }

  private Syntax use(Token name) {
    used.add(name.text());
    Form form = accept("[") ? Form.INDEXED : accept("(") ? Form.CALLED : Form.BARE;
    boolean draws = form == Form.CALLED && Functions.isRandom(name.text()) && token.is(")");
    List<Syntax> arguments = form == Form.BARE || draws ? List.of() : list(this::number);
    if (form != Form.BARE) {
      expect(form == Form.INDEXED ? "]" : ")");
    }
    return new Syntax.Use(name.span().through(previous), name.text(), form, arguments);
  }

  private static Syntax typed(Syntax syntax, boolean condition) {
    if (syntax.isCondition() != condition) {
      String number = "Expected a condition, such as i < n, but found a number.";
      String notNumber = "A condition is not a number; write if(condition, a, b).";
      throw syntax.error(condition ? number : notNumber);
    }
    return syntax;
  }

  private String newName() {
    if (token.kind() != Kind.NAME) {
      throw unexpected("a name");
    }
    if (Functions.isReserved(token.text())) {
      throw error("'%s' is part of the language; choose another name.", token.text());
    }
    return advance().text();
  }

  private Token advance() {
    Token current = token;
    previous = current.span();
    token = lexer.next();
    return current;
  }

  private boolean accept(String symbol) {
    boolean found = token.is(symbol);
    if (found) {
      advance();
    }
    return found;
  }

  private void expect(String symbol) {
    if (!accept(symbol)) {
      throw unexpected("'" + symbol + "'");
    }
  }

  private FormulaException unexpected(String expected) {
    return token.kind() == Kind.END
        ? error("Expected %s but the formula ends.", expected)
        : error("Expected %s but found '%s'.", expected, token.span().quote());
  }

  private FormulaException error(String cause, Object... arguments) {
    return token.span().error(cause, arguments);
  }
}
