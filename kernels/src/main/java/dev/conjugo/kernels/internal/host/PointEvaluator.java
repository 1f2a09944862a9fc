package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expansion;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.Arrays;
import java.util.List;

/**
 * Evaluates expressions at a single point: the uniforms of a long loop, or all of a loop of one.
 */
final class PointEvaluator {
  /** The point for expressions that do not vary. */
  static final int[] NO_POINT = {};

  private final Expr[] nodes;
  private final int[] operands;
  private final int[] roots;
  private final double[] values;

  PointEvaluator(List<Expr> roots) {
    nodes = Expr.reachable(roots).toArray(new Expr[0]);
    int[] ids = new int[nodes.length];
    operands = new int[3 * nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      ids[i] = nodes[i].id();
      for (int j = 0; j < nodes[i].operands().size(); j++) {
        operands[3 * i + j] = Arrays.binarySearch(ids, 0, i, nodes[i].operand(j).id());
      }
    }
    this.roots = new int[roots.size()];
    for (int i = 0; i < roots.size(); i++) {
      this.roots[i] = Arrays.binarySearch(ids, roots.get(i).id());
    }
    values = new double[nodes.length];
  }

  /** Sets a result for each root. */
  void evaluate(Vector[] arrays, double[] registers, int[] point, double[] results) {
    for (int i = 0; i < nodes.length; i++) {
      Expr node = nodes[i];
      Op op = node.op();
      double a = values[operands[3 * i]];
      values[i] =
          switch (op) {
            case CONSTANT -> node.value();
            case REGISTER -> registers[node.slot()];
            case INDEX -> point[node.slot()];
            case PICK, LOAD ->
                HostVector.values(arrays[node.slot()])[(int) node.address().at(point)];
            case POSITION -> node.table()[(int) node.address().at(point)];
            case GATHER ->
                HostVector.values(arrays[node.slot()])[(int) a + (int) node.address().at(point)];
            default ->
                op.isExpanded() && op != Op.WEIGHS
                    ? Expansion.apply(op, a, values[operands[3 * i + 1]])
                    : op.apply(a, values[operands[3 * i + 1]], values[operands[3 * i + 2]]);
          };
    }
    for (int i = 0; i < roots.length; i++) {
      results[i] = values[roots[i]];
    }
  }
}
