package dev.conjugo.kernels.internal.formula;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleSupplier;

/**
 * Computes an expression that does not read x, such as an index or a bound, at the present values
 * of its context's cells. A read out of range gives 0: it can only be in a branch not taken.
 */
public final class Evaluator implements DoubleSupplier {
  private final Context context;
  private final Expr[] nodes;
  private final int[][] operands;
  private final double[] values;
  private final double[][] sources;
  private final Data[] data;
  private final Evaluator[][] sums;

  public Evaluator(Expr expression, Context context) {
    this.context = context;
    nodes =
        Expr.reachable(List.of(expression), node -> !node.op().isOverRange()).toArray(new Expr[0]);
    operands = new int[nodes.length][3];
    values = new double[nodes.length];
    sources = new double[nodes.length][];
    data = new Data[nodes.length];
    sums = new Evaluator[nodes.length][];
    var positions = new HashMap<Expr, Integer>();
    for (int k = 0; k < nodes.length; k++) {
      Expr node = nodes[k];
      positions.put(node, k);
      values[k] = node.value();
      switch (node.op()) {
        case VARIABLE, INDEX -> sources[k] = context.cell(node);
        case READ -> data[k] = context.data(node.slot());
        case SUM, LARGEST -> {
          sources[k] = context.cell(node.graph().variable(node.slot()));
          sums[k] =
              node.operands().stream()
                  .map(part -> new Evaluator(part, context))
                  .toArray(Evaluator[]::new);
        }
        default -> {}
      }
      for (int j = 0; !node.op().isOverRange() && j < node.operands().size(); j++) {
        operands[k][j] = Objects.requireNonNull(positions.get(node.operand(j)));
      }
    }
    context.spend(nodes.length, 0);
  }

  /** The number of operations, without those inside sums. */
  public int size() {
    return nodes.length;
  }

  /**
   * A cautious guess at how many terms its sums will visit, from a few values of each loop
   * variable, so that hopeless work is refused before it starts.
   */
  double terms() {
    double terms = 0;
    for (int k = 0; k < nodes.length; k++) {
      if (nodes[k].op().isOverRange()) {
        double start = sums[k][0].getAsDouble();
        double count = count(start, sums[k][1].getAsDouble());
        double fewest = count == 0 ? 0 : Double.POSITIVE_INFINITY;
        for (int quarter = 1; quarter <= 3 && fewest > 0; quarter++) {
          context.work(1);
          sources[k][0] = start + Math.floor(count * quarter / 4);
          fewest = Math.min(fewest, sums[k][2].terms());
        }
        terms += count * (1 + fewest);
      }
    }
    return terms;
  }

  @Override
  public double getAsDouble() {
    for (int k = 0; k < nodes.length; k++) {
      int[] from = operands[k];
      Op op = nodes[k].op();
      switch (op) {
        case CONSTANT -> {}
        case VARIABLE, INDEX -> values[k] = sources[k][0];
        case READ ->
            values[k] =
                nodes[k].operands().size() == 1
                    ? entry(data[k], values[from[0]])
                    : entry(data[k], values[from[0]], values[from[1]]);
        case SUM, LARGEST -> values[k] = fold(op, sources[k], sums[k][0], sums[k][1], sums[k][2]);
        default -> values[k] = op.apply(values[from[0]], values[from[1]], values[from[2]]);
      }
    }
    return values[nodes.length - 1];
  }

  /** The entry at an index counted from 1, or 0 if there is none. */
  public static double entry(Data array, double index) {
    return index >= 1 && index <= (double) array.length()
        ? array.get((long) Math.rint(index) - 1)
        : 0;
  }

  private static double entry(Data matrix, double row, double column) {
    return row >= 1 && row <= matrix.rows() && column >= 1 && column <= matrix.columns()
        ? matrix.get(((long) row - 1) * matrix.columns() + (long) column - 1)
        : 0;
  }

  /** How many whole numbers lie from first to last; 0 if either is NaN. */
  public static double count(double first, double last) {
    return last >= first ? Math.floor(last - first) + 1 : 0;
  }

  private double fold(Op op, double[] variable, Evaluator first, Evaluator last, Evaluator term) {
    double start = first.getAsDouble();
    double count = count(start, last.getAsDouble());
    context.spend(count, term.size());
    double result = op == Op.SUM ? 0 : Double.NEGATIVE_INFINITY;
    for (int k = 0; k < count; k++) {
      StopCheck.inRound(k);
      variable[0] = start + k;
      double value = term.getAsDouble();
      result = op == Op.SUM ? result + value : Math.max(result, value);
    }
    return result;
  }
}
