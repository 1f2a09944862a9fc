package dev.conjugo.kernels.internal.compiler.syntax;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A formula as it was written. */
public sealed interface Syntax {
  Span span();

  default FormulaException error(String cause, Object... arguments) {
    return span().error(cause, arguments);
  }

  record Literal(Span span, double value) implements Syntax {}

  /** A name, bare or with arguments: {@code w}, {@code x[i]}, {@code exp(u)}, {@code z(i, j)}. */
  public record Use(Span span, String name, Form form, List<Syntax> arguments) implements Syntax {
    /**
     * Whether this is such as {@code rows(A)} or {@code linear(T, s)}, where the formula does not
     * define that name.
     */
    public boolean takesArray(Source source) {
      return form == Form.CALLED
          && (Functions.isMeasure(name) || Functions.isInterpolation(name))
          && !source.definitions().containsKey(name)
          && (!source.unknowns().containsKey(name) || Functions.hidesUnknown(name));
    }

    /** Whether it is {@code normal()} or {@code uniform()}. No other call lacks arguments. */
    public boolean isRandom() {
      return form == Form.CALLED && arguments.isEmpty();
    }

    /** Whether it takes an array, and gives only a size. */
    public boolean isMeasure(Source source) {
      return takesArray(source) && Functions.isMeasure(name);
    }

    public Span nameSpan() {
      return new Span(span.source(), span.start(), span.start() + name.length());
    }
  }

  enum Form {
    BARE,
    INDEXED,
    CALLED
  }

  record Unary(Span span, Op op, Syntax operand) implements Syntax {}

  /** Operands joined from the left by one fewer operators; flat, so that length is not depth. */
  record Chain(Span span, List<Op> operators, List<Syntax> operands) implements Syntax {}

  record If(Span span, Syntax condition, Syntax then, Syntax otherwise) implements Syntax {}

  enum Reduction {
    SUM,
    LOGSUMEXP,
    PROD
  }

  record Sum(
      Span span, Reduction reduction, String variable, Syntax first, Syntax last, Syntax term)
      implements Syntax {}

  /** One entry of the {@code over} clause. The arguments of the name are its extents. */
  record Declaration(Use unknown, @Nullable Syntax lower, @Nullable Syntax upper) {
    public Stream<Syntax> bounds() {
      return Stream.of(lower, upper).flatMap(Stream::ofNullable);
    }
  }

  /**
   * One variable after {@code for}.
   *
   * @param count the text of an expression for the number of its values
   */
  record Index(Span span, String variable, Syntax first, Syntax last, String count) {}

  /** An expression, and the indices of its array of values: {@code e for i=a..b, j=c..d}. */
  record Array(Syntax value, List<Index> indices) {
    public List<Syntax> parts() {
      return Lists.concat(
          List.of(value), Lists.flatMap(indices, index -> List.of(index.first, index.last)));
    }
  }

  /** One entry of the {@code where} clause. */
  public record Definition(Span span, String name, List<String> parameters, Syntax body) {}

  /** The whole text. The definitions and the unknowns are by name, in their order. */
  record Source(
      String text,
      Syntax body,
      Map<String, Definition> definitions,
      Map<String, Declaration> unknowns,
      @Nullable Span overClause) {}

  default List<Syntax> parts() {
    if (this instanceof Use use) {
      return use.arguments();
    } else if (this instanceof Unary unary) {
      return List.of(unary.operand());
    } else if (this instanceof Chain chain) {
      return chain.operands();
    } else if (this instanceof If choice) {
      return List.of(choice.condition(), choice.then(), choice.otherwise());
    }
    return this instanceof Sum sum ? List.of(sum.first(), sum.last(), sum.term()) : List.of();
  }

  default boolean isCondition() {
    return (this instanceof Unary unary && unary.op().isCondition())
        || (this instanceof Chain chain && chain.operators().get(0).isCondition());
  }
}
