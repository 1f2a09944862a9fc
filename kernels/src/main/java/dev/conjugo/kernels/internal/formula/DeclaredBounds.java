package dev.conjugo.kernels.internal.formula;

import dev.conjugo.kernels.internal.ir.Expr;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The bounds of an {@code over} clause: each is one value for all variables, or one for each. */
@SuppressWarnings("ArrayRecordComponent") // Too large to copy, and never compared.
public record DeclaredBounds(double[] lower, double[] upper) {

  static DeclaredBounds of(Binder binder, int n) {
    return new DeclaredBounds(
        side(binder, n, Syntax.Declaration::lower, Double.NEGATIVE_INFINITY),
        side(binder, n, Syntax.Declaration::upper, Double.POSITIVE_INFINITY));
  }

  private static double[] side(
      Binder binder, int n, Function<Syntax.Declaration, @Nullable Syntax> side, double none) {
    var bounds = new LinkedHashMap<Block, Binder.Entrywise>();
    binder.blocks().forEach(block -> bounds.put(block, binder.bound(block, side, none)));
    List<Expr> distinct = bounds.values().stream().map(Binder.Entrywise::value).distinct().toList();
    if (distinct.size() == 1 && distinct.get(0).isConstant()) {
      return new double[] {distinct.get(0).value()};
    }
    double[] values = new double[n];
    bounds.forEach((block, bound) -> fill(values, block, bound));
    return values;
  }

  private static void fill(double[] values, Block block, Binder.Entrywise bound) {
    var evaluator = new Evaluator(bound.value(), bound.context());
    double[][] cells = bound.indices().stream().map(bound.context()::cell).toArray(double[][]::new);
    int[] shape = block.shape().stream().mapToInt(Integer::intValue).toArray();
    for (int k = 0, size = block.size(); k < size; k++) {
      for (int axis = shape.length - 1, rest = k; axis >= 0; rest /= shape[axis--]) {
        cells[axis][0] = 1 + rest % shape[axis];
      }
      values[block.offset() + k] = evaluator.getAsDouble();
    }
  }
}
