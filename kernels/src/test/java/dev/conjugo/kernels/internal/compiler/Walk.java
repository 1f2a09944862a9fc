package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.compiler.bind.BoundFormula;
import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A formula's value by a naive walk over it, which shares nothing with the planner. */
final class Walk {
  private final Context context;
  private final Data x;
  private final Map<Integer, Double> loops = new HashMap<>();

  /**
   * By the sum and the values of its free variables. The shifts of logsumexp lie inside one
   * another.
   */
  private final Map<List<Object>, Double> sums = new HashMap<>();

  private Walk(Context context, double[] x) {
    this.context = context;
    this.x = Data.of(x);
  }

  /** NaN if any part that is evaluated is not finite, where rearranging may change the result. */
  static double value(BoundFormula formula, double[] x, double[] direction, double step) {
    double[] point = x.clone();
    for (int j = 0; j < x.length; j++) {
      point[j] += step * direction[j];
    }
    return new Walk(formula.context(), point).value(formula.value());
  }

  /** By a central difference. */
  static double slope(BoundFormula formula, double[] x, double[] direction, double step) {
    return (value(formula, x, direction, step) - value(formula, x, direction, -step)) / (2 * step);
  }

  private double value(Expr node) {
    double a = node.operands().isEmpty() ? 0 : value(node.operand(0));
    if (Double.isNaN(a)) {
      return a;
    }
    double value =
        switch (node.op()) {
          case CONSTANT -> node.value();
          // The chain rule has no value at the root of 0, even where the radicand is constant.
          case SQRT -> a == 0 ? Double.NaN : Math.sqrt(a);
          case VARIABLE -> loops.get(node.slot());
          case READ -> entry(node, (long) a);
          case SELECT -> value(node.operand(a != 0 ? 1 : 2));
          case SUM, LARGEST -> remembered(node, a);
          default -> {
            double b = node.operands().size() > 1 ? value(node.operand(1)) : 0;
            yield Double.isNaN(b) ? b : node.op().apply(a, b, 0);
          }
        };
    return Double.isFinite(value) ? value : Double.NaN;
  }

  private double remembered(Expr node, double first) {
    List<Object> key =
        List.of(
            node,
            context.freeVariables(node).stream().map(free -> loops.get(free.slot())).toList());
    if (!sums.containsKey(key)) {
      sums.put(key, sum(node, first));
    }
    return sums.get(key);
  }

  private double sum(Expr node, double first) {
    double sum = node.op() == Op.SUM ? 0 : Double.NEGATIVE_INFINITY;
    for (double k = first, last = value(node.operand(1)); k <= last; k++) {
      loops.put(node.slot(), k);
      sum = (node.op() == Op.SUM ? Op.ADD : Op.MAX).apply(sum, value(node.operand(2)), 0);
    }
    return sum;
  }

  private double entry(Expr read, long first) {
    Data array = read.slot() == Context.X ? x : context.data(read.slot());
    long index =
        read.operands().size() == 1
            ? first
            : (first - 1) * array.columns() + (long) value(read.operand(1));
    return index >= 1 && index <= array.length() ? array.get(index - 1) : Double.NaN;
  }
}
