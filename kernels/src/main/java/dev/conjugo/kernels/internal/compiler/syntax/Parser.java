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
import org.jspecify.annotations.Nullable;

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

  /** The names that are used outside the {@code over} clause. */
  private final Set<String> used = new HashSet<>();

  private @Nullable Span overClause;

  public Parser(String source) {
    lexer = new Lexer(source);
    token = lexer.next();
    previous = token.span();
  }

  public Syntax body() {
    if (token.kind() == Kind.END) {
      throw new FormulaException("The formula is empty.");
    }
    return number();
  }

  /**
   * The entries of the {@code over} clause, if any. Anywhere else, "over" is a name like any other.
   */
  public List<Declarations.Entry> unknowns() {
    var entries = new ArrayList<Declarations.Entry>();
    if (token.kind() == Kind.NAME && token.text().equals("over")) {
      Set<String> inBody = Set.copyOf(used);
      Span start = advance().span();
      do {
        entries.add(entry());
      } while (accept(","));
      overClause = start.through(previous);
      used.retainAll(inBody);
    }
    return entries;
  }

  private Declarations.Entry entry() {
    var parts = new ArrayList<>(List.of(typed(chain(FIRST_NUMERIC_LEVEL), false)));
    String relation = token.is(">=") ? ">=" : "<=";
    while (parts.size() < 3 && accept(relation)) {
      parts.add(typed(chain(FIRST_NUMERIC_LEVEL), false));
    }
    if (isComparison()) {
      throw token
          .span()
          .error(
              "Write bounds with <= or with >=, as in 0 <= rate <= 5. An unknown may equal its bound.");
    }
    return new Declarations.Entry(parts, relation.equals("<="));
  }

  public Set<String> usedNames() {
    return used;
  }

  public @Nullable Span overClause() {
    return overClause;
  }

  /** The {@code where} clause, if any, which must end the text. */
  public Map<String, Definition> definitions() {
    var definitions = new LinkedHashMap<String, Definition>();
    if (accept("where")) {
      do {
        Definition definition = definition();
        if (definitions.put(definition.name(), definition) != null) {
          throw definition.span().error("'" + definition.name() + "' is defined twice.");
        }
      } while (accept(";") && token.kind() != Kind.END);
    }
    if (token.kind() == Kind.NAME && token.text().equals("over")) {
      throw token.span().error("There is one 'over', and it comes before 'where'.");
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
          throw previous.error("'" + parameter + "' names two arguments.");
        }
        parameters.add(parameter);
        if (parameters.size() > Limits.ARGUMENTS) {
          throw previous.error("A definition takes at most " + Limits.ARGUMENTS + " arguments.");
        }
      } while (accept(","));
      expect(closing);
    }
    expect("=");
    return new Definition(span, name, parameters, number());
  }

  private Syntax number() {
    return typed(chain(0), false);
  }

  private Syntax chain(int level) {
    var operators = new ArrayList<Op>();
    var operands = new ArrayList<Syntax>();
    while (true) {
      operands.add(
          level + 1 == LEVELS.size()
              ? signed()
              : level + 1 == FIRST_NUMERIC_LEVEL ? comparison() : chain(level + 1));
      Op operator = token.kind() == Kind.SYMBOL ? LEVELS.get(level).get(token.text()) : null;
      if (operator == null) {
        break;
      }
      operators.add(operator);
      advance();
    }
    if (operators.isEmpty()) {
      return operands.get(0);
    }
    for (Syntax operand : operands) {
      typed(operand, level < FIRST_NUMERIC_LEVEL);
    }
    return new Chain(operands.get(0).span().through(previous), operators, operands);
  }

  private Syntax comparison() {
    Syntax left = chain(FIRST_NUMERIC_LEVEL);
    if (!isComparison()) {
      return left;
    }
    String symbol = advance().text();
    Syntax right = typed(chain(FIRST_NUMERIC_LEVEL), false);
    if (isComparison()) {
      throw token.span().error("Comparisons do not chain; join them with 'and'.");
    }
    typed(left, false);
    Span span = left.span().through(previous);
    Op op =
        symbol.length() == 1
            ? Op.LESS
            : symbol.equals("<=") || symbol.equals(">=") ? Op.LESS_EQUAL : Op.EQUAL;
    var test =
        new Chain(
            span,
            List.of(op),
            symbol.startsWith(">") ? List.of(right, left) : List.of(left, right));
    return symbol.equals("!=") ? new Syntax.Unary(span, Op.NOT, test) : test;
  }

  private boolean isComparison() {
    return token.kind() == Kind.SYMBOL && COMPARISONS.contains(token.text());
  }

  private Syntax signed() {
    if (++depth > Limits.NESTING) {
      throw token
          .span()
          .error("The formula nests deeper than the limit of " + Limits.NESTING + " levels.");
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
    return token.is("(") && lexer.peekToken(1).is("=");
  }

  private Syntax sum(Span start, Syntax.Reduction reduction) {
    expect("(");
    if (token.kind() != Kind.NAME || Functions.isReserved(token.text())) {
      throw unexpected("a loop variable, as in sum(i=1..n: x[i]^2),");
    }
    String variable = newName();
    expect("=");
    Syntax first = number();
    expect("..");
    Syntax last = number();
    expect(":");
    Syntax term = number();
    expect(")");
    return new Syntax.Sum(start.through(previous), reduction, variable, first, last, term);
  }

  private Syntax conditional(Span start) {
    expect("(");
    Syntax condition = typed(chain(0), true);
    expect(",");
    Syntax then = number();
    expect(",");
    Syntax otherwise = number();
    expect(")");
    return new Syntax.If(start.through(previous), condition, then, otherwise);
  }

  private Syntax use(Token name) {
    used.add(name.text());
    Form form = accept("[") ? Form.INDEXED : accept("(") ? Form.CALLED : Form.BARE;
    var arguments = new ArrayList<Syntax>();
    if (form != Form.BARE) {
      do {
        arguments.add(number());
      } while (accept(","));
      expect(form == Form.INDEXED ? "]" : ")");
    }
    return new Syntax.Use(name.span().through(previous), name.text(), form, arguments);
  }

  private static Syntax typed(Syntax syntax, boolean condition) {
    if (syntax.isCondition() != condition) {
      throw syntax
          .span()
          .error(
              condition
                  ? "Expected a condition, such as i < n, but found a number."
                  : "A condition is not a number; write if(condition, a, b).");
    }
    return syntax;
  }

  private String newName() {
    if (token.kind() != Kind.NAME) {
      throw unexpected("a name");
    }
    if (Functions.isReserved(token.text())) {
      throw token
          .span()
          .error("'" + token.text() + "' is part of the language; choose another name.");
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
    String found =
        token.kind() == Kind.END ? "the formula ends" : "found '" + token.span().quote() + "'";
    return token.span().error("Expected " + expected + " but " + found + ".");
  }
}
