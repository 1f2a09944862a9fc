package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.compiler.syntax.Syntax;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import java.util.ArrayList;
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
    int rank = block.shape().size();
    Box entries = Box.origin(Math.max(1, rank));
    var indices = new ArrayList<Expr>();
    for (int axis = 0; axis < rank; axis++) {
      entries = entries.with(axis, 1, 1 + block.shape().get(rank - 1 - axis));
      indices.add(bound.indices().get(rank - 1 - axis));
    }
    double[] own = new Evaluator(bound.value(), bound.context()).over(entries, indices);
    System.arraycopy(own, 0, values, block.offset(), own.length);
  }
}
