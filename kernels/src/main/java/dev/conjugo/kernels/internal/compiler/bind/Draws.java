package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.compiler.syntax.Syntax.Use;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The numbers of {@code normal()} and {@code uniform()} in a start. Each call in the text draws one
 * for every entry, from {@link Random}, whose sequence is the same on every JVM.
 */
final class Draws {
  static final Draws NONE = new Draws(null, List.of());

  private final @Nullable Random random;
  private final List<Integer> shape;
  private final Map<Use, Integer> arrays = new HashMap<>();

  Draws(@Nullable Random random, List<Integer> shape) {
    this.random = random;
    this.shape = shape;
  }

  /** The scope's ranges are the indices of the start. */
  Expr of(Use call, Scope scope, Context context) {
    Random source = random;
    if (source == null || scope.ranges().size() != shape.size()) {
      throw call.error(
          "%s() draws one number for each entry of a start. It cannot stand in a sum, a list or a model.",
          call.name());
    }
    DoubleSupplier draw = call.name().equals("normal") ? source::nextGaussian : source::nextDouble;
    int array =
        arrays.computeIfAbsent(
            call,
            unused ->
                context.inputs.add(
                    Data.of(DoubleStream.generate(draw).limit(Block.length(shape)).toArray())));
    List<Expr> indices = scope.ranges().stream().map(Scope.Range::variable).toList();
    Graph graph = indices.get(0).graph();
    return graph.read(array, Block.position(graph, shape, indices));
  }
}
