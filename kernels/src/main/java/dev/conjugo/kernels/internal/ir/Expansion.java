package dev.conjugo.kernels.internal.ir;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** An operation that is {@link Op#isExpanded written out} before an engine meets it. Immutable. */
public final class Expansion {
  private static final Map<Op, Expansion> KNOWN = new ConcurrentHashMap<>();

  /** In the order of evaluation, with the two operands as registers. */
  private final List<Expr> nodes;

  private final int[][] operands;

  private Expansion(Op op) {
    var graph = new Graph();
    nodes = Expr.reachable(List.of(SpecialFunctions.of(op, graph.register(0), graph.register(1))));
    operands = new int[nodes.size()][3];
    for (int k = 0; k < operands.length; k++) {
      for (int j = 0; j < nodes.get(k).operands().size(); j++) {
        operands[k][j] = nodes.indexOf(nodes.get(k).operand(j));
      }
    }
  }

  /** The same steps, with only the operations that engines have. */
  public static List<Step> in(List<Step> steps) {
    return steps.stream().map(step -> step.map(Expansion::in)).toList();
  }

  private static Loop in(Loop loop) {
    for (Expr node : Expr.reachable(loop.outputs())) {
      if (node.op().isExpanded()) {
        return new Rewriter(Expansion::writeOut).apply(loop);
      }
    }
    return loop;
  }

  private static Expr writeOut(Expr node) {
    return node.op().isExpanded()
        ? SpecialFunctions.of(node.op(), node.operand(0), node.operand(node.operands().size() - 1))
        : node;
  }

  /** The value that the written-out form gives. */
  static double apply(Op op, double a, double b) {
    return KNOWN.computeIfAbsent(op, Expansion::new).evaluate(a, b);
  }

  private double evaluate(double a, double b) {
    double[] values = new double[operands.length];
    for (int k = 0; k < values.length; k++) {
      Expr node = nodes.get(k);
      int[] from = operands[k];
      values[k] =
          switch (node.op()) {
            case CONSTANT -> node.value();
            case REGISTER -> node.slot() == 0 ? a : b;
            default -> node.op().apply(values[from[0]], values[from[1]], values[from[2]]);
          };
    }
    return values[values.length - 1];
  }
}
