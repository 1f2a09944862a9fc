package dev.conjugo.kernels.internal.compiler.rewrite;

import dev.conjugo.kernels.internal.compiler.bind.Context;
import dev.conjugo.kernels.internal.compiler.bind.SparseFactor;
import dev.conjugo.kernels.internal.compiler.bind.SumForms;
import dev.conjugo.kernels.internal.compiler.bind.Window;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.function.UnaryOperator;

/** Writes short sums out term by term. */
final class Unroller {
  static final int MOST_TERMS = 32;
  private static final int MOST_OPERATIONS = 2000;

  /**
   * See {@link #pays}. Written out, a gradient takes 0.3 of the time of the loop for a filter of 3
   * x 3 (some 300 operations), 1.0 for 5 x 5 (2500), 3 for 7 x 7, and 10 for one of 16 along a
   * chain (1000).
   */
  private static final int MOST_REPEATED = 900;

  /** A read at a fixed index adds only a sum. So 12 Gaussians take as long either way. */
  private static final int FIXED_READS_PER_ROW = 8;

  private Unroller() {}

  /** The expression with its inner sums written out where that pays. A nest goes as a whole. */
  static Expr inner(Expr expression, Context context) {
    var addends = new HashSet<Integer>();
    for (Expr node : expression.nodes(part -> part.isLinearIn(context::readsX))) {
      if (node.op() == Op.SUM) {
        addends.add(node.slot());
      }
    }
    var loops = new HashMap<Expr, Expr>();
    UnaryOperator<Expr> rule =
        node -> {
          Expr written = SumNodes.isInner(node, context) ? unroll(node, context) : node;
          if (written.equals(node)) {
            return node;
          }
          Expr nest = node.withTerm(loops.getOrDefault(node.term(), node.term()));
          loops.put(written, nest);
          return addends.contains(node.slot()) || pays(written) ? written : nest;
        };
    return new Rewriter(node -> !SumNodes.isGlobal(node, context), rule).apply(expression);
  }

  /**
   * Written out, a sum needs no array between it and the terms around it. But under a function, the
   * gradient repeats its operations for each row of x that it reads in step, where a loop has one
   * transpose for all.
   */
  private static boolean pays(Expr written) {
    List<Expr> nodes = written.nodes(node -> node.op() != Op.READ);
    var rows = new HashSet<Double>();
    int fixed = 0;
    for (Expr node : nodes) {
      Linear index = Context.isX(node) ? Linear.of(node.operand(0)) : null;
      if (index != null && index.isWholeAffine()) {
        double step = index.atoms().values().stream().mapToDouble(Math::abs).min().orElse(0);
        fixed += step == 0 ? 1 : 0;
        double row = Math.floor((index.constant() - 1) / (step > Layout.MAX_PERIOD ? 1 : step));
        rows.add(step == 0 ? 0 : row);
      }
    }
    return (long) nodes.size() * (rows.size() + fixed / FIXED_READS_PER_ROW) <= MOST_REPEATED;
  }

  /**
   * The sum written out, or as it is if it is long, is a product of matrices, or would visit the
   * zeros of a sparse matrix. A window may be cut short by min and max.
   */
  static Expr unroll(Expr sum, Context context) {
    if (sum.op() != Op.SUM || SparseFactor.occursIn(sum.term())) {
      return sum;
    }
    int size = Expr.reachable(List.of(sum.term())).size();
    return Window.of(sum.first(), sum.last(), Math.min(MOST_TERMS, MOST_OPERATIONS / size))
        .filter(unused -> !new SumForms(context).staysLoop(sum))
        .map(window -> writtenOut(sum, window))
        .orElse(sum);
  }

  private static Expr writtenOut(Expr sum, Window window) {
    Expr total = sum.constant(0);
    for (int k = 0; k < window.count(); k++) {
      total =
          total.plus(window.conditions(k).stream().reduce(sum.termAt(window.at(k)), Expr::where));
    }
    return total;
  }
}
