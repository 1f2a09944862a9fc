package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.threads.StopCheck;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleSupplier;

/**
 * Computes an expression that does not read x, such as an index or a bound, at the present values
 * of its context's cells. A read out of range gives 0: it can only be in a branch not taken.
 */
public final class Evaluator implements DoubleSupplier {
  /** Takes some values that follow each other. */
  public interface Sink {
    void accept(double[] values, int count);
  }

  /** Takes a variable's cell, and the values that it is to run through. */
  public interface Run {
    void over(double[] cell, double first, int count);

    static Run each(Runnable action) {
      return (cell, first, count) -> {
        for (int k = 0; k < count; k++) {
          StopCheck.inRound(k);
          cell[0] = first + k;
          action.run();
        }
      };
    }
  }

  /** It works out this many terms at a time, in all its nodes together at most the second. */
  private static final int LANES = 256;

  private static final int MOST_VALUES = 1 << 14;

  private final double[] noCell = {0};
  private final Context context;
  private final Expr[] nodes;
  private final int[][] operands;
  private final double[][] cells;
  private final Evaluator[][] sums;
  private double[][] values = {{}};

  public Evaluator(Expr expression, Context context) {
    this.context = context;
    nodes = expression.nodes(node -> !node.op().isOverRange()).toArray(new Expr[0]);
    operands = new int[nodes.length][3];
    cells = new double[nodes.length][];
    sums = new Evaluator[nodes.length][];
    var positions = new HashMap<Expr, Integer>();
    for (int k = 0; k < nodes.length; k++) {
      Expr node = nodes[k];
      positions.put(node, k);
      if (!context.inputs.isRepeatable()) {
        context.fix(node);
      }
      if (node.op().isOverRange()) {
        cells[k] = context.cell(node.variable());
        sums[k] = new Evaluator[3];
        Arrays.setAll(sums[k], part -> new Evaluator(node.operand(part), context));
      } else if (node.is(Op.VARIABLE, Op.INDEX)) {
        cells[k] = context.cell(node);
      }
      for (int j = 0; !node.op().isOverRange() && j < node.operands().size(); j++) {
        operands[k][j] = Objects.requireNonNull(positions.get(node.operand(j)));
      }
    }
    context.limits.spend(nodes.length, 0);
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
          context.limits.work(1);
          cells[k][0] = start + Math.floor(count * quarter / 4);
          fewest = Math.min(fewest, sums[k][2].terms());
        }
        terms += count * (1 + fewest);
      }
    }
    return terms;
  }

  @Override
  public double getAsDouble() {
    return evaluate(noCell, 0, 1)[0];
  }

  /** Gives the sink its values while a cell counts up from the first. */
  public void run(double[] cell, double first, double count, Sink sink) {
    int most = Math.max(1, Math.min(LANES, MOST_VALUES / nodes.length));
    for (double done = 0; done < count; done += most) {
      int lanes = (int) Math.min(most, count - done);
      StopCheck.count(1 + lanes / 16);
      sink.accept(evaluate(cell, first + done, lanes), lanes);
    }
  }

  private double[] evaluate(double[] moving, double first, int lanes) {
    if (values[0].length < lanes) {
      values = new double[nodes.length][lanes];
    }
    for (int k = 0; k < nodes.length; k++) {
      Expr node = nodes[k];
      double[] out = values[k];
      switch (node.op()) {
        case CONSTANT -> Arrays.fill(out, 0, lanes, node.value());
        case INPUT -> Arrays.fill(out, 0, lanes, context.number(node));
        case VARIABLE, INDEX, SUM, LARGEST -> {
          for (int j = 0; j < lanes; j++) {
            moving[0] = first + j;
            out[j] = sums[k] == null ? cells[k][0] : fold(node.op(), cells[k], sums[k]);
          }
        }
        case READ -> read(node, values[operands[k][0]], values[operands[k][1]], out, lanes);
        case LOOKUP -> {
          for (int j = 0; j < lanes; j++) {
            out[j] = context.data(node.slot()).get((long) values[operands[k][0]][j]);
          }
        }
        default -> apply(node.op(), operands[k], out, lanes);
      }
    }
    return values[nodes.length - 1];
  }

  private void read(Expr node, double[] rows, double[] columns, double[] out, int lanes) {
    Data data = context.data(node.slot());
    boolean flat = node.operands().size() == 1;
    double height = flat ? (double) data.length() : data.rows();
    long width = flat ? 1 : data.columns();
    for (int j = 0; j < lanes; j++) {
      double column = flat ? 1 : columns[j];
      boolean inside = rows[j] >= 1 && rows[j] <= height && column >= 1 && column <= (double) width;
      out[j] = inside ? data.get(((long) (rows[j] + 0.5) - 1) * width + (long) column - 1) : 0;
    }
  }

  /** Indices are sums and products, so those get loops that the JVM can vectorise. */
  private void apply(Op op, int[] from, double[] out, int lanes) {
    double[] a = values[from[0]];
    double[] b = values[from[1]];
    double[] c = values[from[2]];
    for (int j = 0; op == Op.ADD && j < lanes; j++) {
      out[j] = a[j] + b[j];
    }
    for (int j = 0; op == Op.MUL && j < lanes; j++) {
      out[j] = a[j] * b[j];
    }
    for (int j = 0; op != Op.ADD && op != Op.MUL && j < lanes; j++) {
      out[j] = op.apply(a[j], b[j], c[j]);
    }
  }

  /** How many whole numbers lie from first to last; 0 if either is NaN. */
  public static double count(double first, double last) {
    return last >= first ? Math.floor(last - first) + 1 : 0;
  }

  private double fold(Op op, double[] variable, Evaluator[] parts) {
    double start = parts[0].getAsDouble();
    double count = count(start, parts[1].getAsDouble());
    context.limits.spend(count, parts[2].size());
    double[] result = {op == Op.SUM ? 0 : Double.NEGATIVE_INFINITY};
    Sink sink =
        (terms, length) -> {
          for (int j = 0; j < length; j++) {
            result[0] = op == Op.SUM ? result[0] + terms[j] : Math.max(result[0], terms[j]);
          }
        };
    parts[2].run(variable, start, count, sink);
    return result[0];
  }

  /** Its values throughout a box whose coordinates are these variables, the first fastest. */
  public double[] over(Box box, List<Expr> variables) {
    var table = DoubleBuffer.allocate((int) box.size());
    visit(box, variables, (part, count) -> table.put(part, 0, count));
    return table.array();
  }

  /** Gives the sink the same values. */
  void visit(Box box, List<Expr> variables, Sink sink) {
    int[] point = box.first();
    for (boolean more = !box.isEmpty(); more; more = box.next(point, Box.ALL_AXES - 1)) {
      for (int axis = 1; axis < variables.size(); axis++) {
        context.cell(variables.get(axis))[0] = point[axis];
      }
      run(context.cell(variables.get(0)), point[0], box.count(0), sink);
    }
  }
}
