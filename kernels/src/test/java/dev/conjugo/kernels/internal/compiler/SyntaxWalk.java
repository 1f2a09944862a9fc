package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.compiler.bind.Block;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.compiler.syntax.Parser;
import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.ir.Memo;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** A formula's value as it is written, which shares nothing with binding and its rewrites. */
final class SyntaxWalk {
  private final double[] x;
  private final Map<String, double[]> data;
  private final Map<String, Syntax.Definition> definitions;
  private final Map<String, Block> unknowns = new HashMap<>();

  private final Memo<List<Object>, Double> known = new Memo<>();

  private SyntaxWalk(
      double[] x, Map<String, double[]> data, Map<String, Syntax.Definition> definitions) {
    this.x = x;
    this.data = data;
    this.definitions = definitions;
  }

  static double value(String text, double[] x, Map<String, double[]> data) {
    Syntax.Source source = Parser.parse(text);
    var walk = new SyntaxWalk(x, data, source.definitions());
    Formula.parse(text)
        .blocks(x.length, Map.of(), Data.of(data))
        .forEach(block -> walk.unknowns.put(block.name(), block));
    return walk.value(source.body(), Map.of());
  }

  /** The same at x plus a step along a direction. */
  static double value(
      String text, double[] x, double[] direction, double step, Map<String, double[]> data) {
    return value(
        text,
        IntStream.range(0, x.length).mapToDouble(j -> x[j] + step * direction[j]).toArray(),
        data);
  }

  private double value(Syntax syntax, Map<String, Double> locals) {
    if (syntax instanceof Syntax.Literal literal) {
      return literal.value();
    } else if (syntax instanceof Syntax.Unary unary) {
      return unary.op().apply(value(unary.operand(), locals), 0, 0);
    } else if (syntax instanceof Syntax.If choice) {
      return value(
          value(choice.condition(), locals) != 0 ? choice.then() : choice.otherwise(), locals);
    } else if (syntax instanceof Syntax.Chain chain) {
      double result = value(chain.operands().get(0), locals);
      for (int k = 0; k < chain.operators().size(); k++) {
        result =
            chain.operators().get(k).apply(result, value(chain.operands().get(k + 1), locals), 0);
      }
      return result;
    }
    return syntax instanceof Syntax.Sum sum ? fold(sum, locals) : use((Syntax.Use) syntax, locals);
  }

  private double fold(Syntax.Sum sum, Map<String, Double> locals) {
    boolean product = sum.reduction() == Syntax.Reduction.PROD;
    boolean soft = sum.reduction() == Syntax.Reduction.LOGSUMEXP;
    double result = product ? 1 : 0;
    var inside = new HashMap<>(locals);
    for (double k = value(sum.first(), locals); k <= value(sum.last(), locals); k++) {
      inside.put(sum.variable(), k);
      double term = value(sum.term(), inside);
      result = product ? result * term : result + (soft ? Math.exp(term) : term);
    }
    return soft ? Math.log(result) : result;
  }

  private double use(Syntax.Use use, Map<String, Double> locals) {
    if (use.name().equals("linear") || use.name().equals("cubic")) {
      double[] table = data.get(((Syntax.Use) use.arguments().get(0)).name());
      var entries =
          new TextEvaluator.Array(List.of(table.length, 1), k -> TextEvaluator.Jet.of(table[k]));
      return TextEvaluator.interpolated(
              entries,
              use.arguments().stream()
                  .skip(1)
                  .map(index -> TextEvaluator.Jet.of(value(index, locals)))
                  .toList(),
              0,
              0,
              use.name().equals("cubic"))
          .f();
    }
    double[] of = use.arguments().stream().mapToDouble(part -> value(part, locals)).toArray();
    String name = use.name();
    if (locals.containsKey(name)) {
      return locals.get(name);
    }
    if (definitions.containsKey(name)) {
      var arguments = new HashMap<String, Double>();
      IntStream.range(0, of.length)
          .forEach(k -> arguments.put(definitions.get(name).parameters().get(k), of[k]));
      return known.get(
          List.of(name, arguments), () -> value(definitions.get(name).body(), arguments));
    }
    Block block = unknowns.get(name);
    if (block != null || use.form() == Syntax.Form.INDEXED) {
      double position = 0;
      for (int axis = 0; axis < of.length; axis++) {
        position =
            position * (block == null || axis == 0 ? 1 : block.shape().get(axis)) + of[axis] - 1;
      }
      double[] array = block != null ? x : data.getOrDefault(name, x);
      position += block == null ? 0 : block.offset();
      return position >= 0 && position < array.length ? array[(int) position] : Double.NaN;
    }
    return switch (name) {
      case "n" -> x.length;
      case "mod" -> of[0] - of[1] * Math.floor(of[0] / of[1]);
      default -> Op.valueOf(name.toUpperCase(Locale.ROOT)).apply(of[0], of[of.length - 1], 0);
    };
  }
}
