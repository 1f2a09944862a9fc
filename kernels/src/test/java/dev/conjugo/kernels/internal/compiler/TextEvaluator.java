package dev.conjugo.kernels.internal.compiler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Works out a formula term by term, straight from its text, with derivatives along two directions.
 * It shares no code with the compiler, and knows only the part of the language that {@link
 * RandomContractions} and {@link RandomRecurrences} write.
 */
final class TextEvaluator {
  /** A value, its derivatives along u and along v, and the mixed one . */
  record Jet(double f, double u, double v, double uv) {
    static Jet of(double constant) {
      return new Jet(constant, 0, 0, 0);
    }

    Jet plus(Jet b) {
      return new Jet(f + b.f, u + b.u, v + b.v, uv + b.uv);
    }

    Jet times(Jet b) {
      return new Jet(
          f * b.f, u * b.f + f * b.u, v * b.f + f * b.v, uv * b.f + u * b.v + v * b.u + f * b.uv);
    }

    Jet negated() {
      return times(of(-1));
    }

    Jet apply(String function) {
      double t = function.equals("tanh") ? Math.tanh(f) : function.equals("exp") ? Math.exp(f) : 0;
      return switch (function) {
        case "exp" -> chained(t, t, t);
        case "tanh" -> chained(t, 1 - t * t, -2 * t * (1 - t * t));
        case "log" -> chained(Math.log(f), 1 / f, -1 / (f * f));
        case "sin" -> chained(Math.sin(f), Math.cos(f), -Math.sin(f));
        case "/" -> chained(1 / f, -1 / (f * f), 2 / (f * f * f));
        default -> throw new IllegalArgumentException(function);
      };
    }

    private Jet chained(double value, double slope, double curvature) {
      return new Jet(value, slope * u, slope * v, slope * uv + curvature * u * v);
    }
  }

  /** An array by rows, whose entries are counted from 0. */
  record Array(List<Integer> shape, IntFunction<Jet> entry) {}

  private final Deque<String> tokens;
  private final Map<String, Array> arrays;

  /** Each loop variable is one letter. */
  private final int[] variables = new int[128];

  /** Each takes its arguments, and remembers its values. */
  private final Map<String, Function<List<Integer>, Jet>> definitions = new HashMap<>();

  private TextEvaluator(String text, Map<String, Array> arrays) {
    this.arrays = arrays;
    tokens =
        new ArrayDeque<>(
            Pattern.compile("\\w+|\\.\\.|[!=<]=|\\S")
                .matcher(text)
                .results()
                .map(match -> match.group())
                .toList());
  }

  static Jet evaluate(String text, Map<String, Array> arrays) {
    var evaluator = new TextEvaluator(text, arrays);
    Supplier<Jet> value = evaluator.expression();
    while (evaluator.takes("where") || evaluator.takes(";")) {
      evaluator.define();
    }
    assertThat(evaluator.tokens).isEmpty();
    return value.get();
  }

  private void define() {
    String name = tokens.pop();
    var parameters = new StringBuilder();
    for (expect("("); !takes(")"); takes(",")) {
      parameters.append(tokens.pop());
    }
    expect("=");
    Supplier<Jet> body = expression();
    var known = new HashMap<List<Integer>, Jet>();
    definitions.put(
        name,
        arguments -> {
          if (!known.containsKey(arguments)) {
            int[] outer = variables.clone();
            IntStream.range(0, arguments.size())
                .forEach(k -> variables[parameters.charAt(k)] = arguments.get(k));
            known.put(arguments, body.get());
            System.arraycopy(outer, 0, variables, 0, outer.length);
          }
          return known.get(arguments);
        });
  }

  private Supplier<Jet> expression() {
    Supplier<Jet> sum = term();
    for (boolean adds; (adds = takes("+")) || takes("-"); ) {
      Supplier<Jet> left = sum;
      Supplier<Jet> right = term();
      sum =
          adds ? () -> left.get().plus(right.get()) : () -> left.get().plus(right.get().negated());
    }
    return sum;
  }

  private Supplier<Jet> term() {
    Supplier<Jet> product = factor();
    for (boolean multiplies; (multiplies = takes("*")) || takes("/"); ) {
      Supplier<Jet> left = product;
      Supplier<Jet> right = factor();
      product =
          multiplies
              ? () -> left.get().times(right.get())
              : () -> left.get().times(right.get().apply("/"));
    }
    return product;
  }

  private Supplier<Jet> factor() {
    if (takes("-")) {
      Supplier<Jet> operand = factor();
      return () -> operand.get().negated();
    }
    Supplier<Jet> base = atom();
    if (!takes("^")) {
      return base;
    }
    expect("2");
    return () -> {
      Jet value = base.get();
      return value.times(value);
    };
  }

  private Supplier<Jet> atom() {
    if (takes("(")) {
      return before(")");
    }
    String word = tokens.pop();
    if (Character.isDigit(word.charAt(0))) {
      Jet number = Jet.of(Integer.parseInt(word));
      return () -> number;
    }
    if (takes("[")) {
      return read(arrays.get(word));
    }
    if (!takes("(")) {
      return () -> Jet.of(variables[word.charAt(0)]);
    }
    return switch (word) {
      case "sum" -> over(terms -> terms.stream().reduce(Jet.of(0), Jet::plus));
      case "logsumexp" -> over(TextEvaluator::logSumExp);
      case "if" -> choice();
      case "linear", "cubic" -> {
        Array table = arrays.get(tokens.pop());
        expect(",");
        Supplier<List<Jet>> indices = arguments();
        yield () -> interpolated(table, indices.get(), 0, 0, word.equals("cubic"));
      }
      default -> {
        Supplier<List<Jet>> arguments = arguments();
        yield () -> call(word, arguments.get());
      }
    };
  }

  private Supplier<List<Jet>> arguments() {
    var arguments = new ArrayList<Supplier<Jet>>();
    do {
      arguments.add(expression());
    } while (takes(","));
    expect(")");
    return () -> arguments.stream().map(Supplier::get).toList();
  }

  private Jet call(String name, List<Jet> of) {
    List<Integer> whole = of.stream().map(argument -> (int) argument.f).toList();
    return switch (name) {
      case "mod" -> Jet.of(Math.floorMod(whole.get(0), whole.get(1)));
      case "min" -> Jet.of(Collections.min(whole));
      case "max" -> Jet.of(Collections.max(whole));
      default ->
          definitions.containsKey(name)
              ? definitions.get(name).apply(whole)
              : of.get(0).apply(name);
    };
  }

  /** As a sum of entries times a kernel of their distance: the hat, or that of Keys (1981). */
  static Jet interpolated(Array table, List<Jet> indices, int axis, int row, boolean cubic) {
    if (axis == indices.size()) {
      return table.entry.apply(row);
    }
    int count = table.shape.get(axis);
    Jet index = indices.get(axis);
    Jet inside = index.f < 1 ? Jet.of(1) : index.f > count ? Jet.of(count) : index;
    int cell = Math.max(1, Math.min(count - 1, (int) inside.f));
    Jet sum = Jet.of(0);
    for (int node = cell - (cubic ? 1 : 0); node <= cell + (cubic ? 2 : 1); node++) {
      Jet signed = inside.plus(Jet.of(-node));
      Jet d = node > cell ? signed.negated() : signed;
      double[] powers =
          !cubic
              ? new double[] {-1, 1}
              : node == cell || node == cell + 1
                  ? new double[] {1.5, -2.5, 0, 1}
                  : new double[] {-0.5, 2.5, -4, 2};
      Jet weight =
          Arrays.stream(powers)
              .mapToObj(Jet::of)
              .reduce((high, low) -> high.times(d).plus(low))
              .orElseThrow();
      sum =
          sum.plus(
              weight.times(
                  interpolated(
                      table,
                      indices,
                      axis + 1,
                      row * count + Math.max(1, Math.min(count, node)) - 1,
                      cubic)));
    }
    return sum;
  }

  private Supplier<Jet> read(Array array) {
    var indices = new ArrayList<Supplier<Jet>>();
    for (int axis = 1; axis <= array.shape.size(); axis++) {
      indices.add(before(axis < array.shape.size() ? "," : "]"));
    }
    return () -> {
      int position = 0;
      for (int axis = 0; axis < indices.size(); axis++) {
        int extent = array.shape.get(axis);
        position =
            position * extent + Objects.checkIndex((int) indices.get(axis).get().f - 1, extent);
      }
      return array.entry.apply(position);
    };
  }

  private Supplier<Jet> over(Function<List<Jet>, Jet> fold) {
    char variable = tokens.pop().charAt(0);
    expect("=");
    Supplier<Jet> first = before("..");
    Supplier<Jet> last = before(":");
    Supplier<Jet> term = before(")");
    return () -> {
      var terms = new ArrayList<Jet>();
      for (int index = (int) first.get().f, end = (int) last.get().f; index <= end; index++) {
        variables[variable] = index;
        terms.add(term.get());
      }
      return fold.apply(terms);
    };
  }

  private static Jet logSumExp(List<Jet> terms) {
    Jet shift = Jet.of(terms.stream().mapToDouble(Jet::f).max().orElseThrow());
    return terms.stream()
        .map(term -> term.plus(shift.negated()).apply("exp"))
        .reduce(Jet::plus)
        .orElseThrow()
        .apply("log")
        .plus(shift);
  }

  private Supplier<Jet> choice() {
    BooleanSupplier holds = condition();
    expect(",");
    Supplier<Jet> then = before(",");
    Supplier<Jet> otherwise = before(")");
    return () -> (holds.getAsBoolean() ? then : otherwise).get();
  }

  private BooleanSupplier condition() {
    Supplier<Jet> left = expression();
    String relation = tokens.pop();
    Supplier<Jet> right = expression();
    BooleanSupplier other = takes("or") ? condition() : () -> false;
    return () -> {
      double excess = left.get().f - right.get().f;
      return (relation.contains("<") && excess < 0)
          || (relation.contains(">") && excess > 0)
          || (relation.equals("!=") ? excess != 0 : relation.contains("=") && excess == 0)
          || other.getAsBoolean();
    };
  }

  private Supplier<Jet> before(String end) {
    Supplier<Jet> value = expression();
    expect(end);
    return value;
  }

  private void expect(String token) {
    assertThat(tokens.pop()).isEqualTo(token);
  }

  private boolean takes(String token) {
    return token.equals(tokens.peek()) && tokens.remove(token);
  }
}
