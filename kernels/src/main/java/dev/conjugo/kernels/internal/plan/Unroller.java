package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.formula.Context;
import dev.conjugo.kernels.internal.formula.SparseFactor;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Rewriter;
import java.util.List;

/** Writes short sums out term by term. */
final class Unroller {
  private static final int MOST_TERMS = 32;
  private static final int MOST_OPERATIONS = 2000;

  private Unroller() {}

  /** The expression with each of its short inner sums written out. */
  static Expr inner(Expr expression, Context context) {
    return new Rewriter(
            node -> !SumNodes.isGlobal(node, context),
            node -> SumNodes.isInner(node, context) ? unroll(node) : node)
        .apply(expression);
  }

  /**
   * The sum written out, or as it is if it is long or would visit the zeros of a sparse matrix. A
   * window may be cut short by min and max.
   */
  static Expr unroll(Expr sum) {
    if (sum.op() != Op.SUM || SparseFactor.occursIn(SumNodes.term(sum))) {
      return sum;
    }
    int size = Expr.reachable(List.of(SumNodes.term(sum))).size();
    for (Expr first : candidates(SumNodes.first(sum), Op.MAX)) {
      for (Expr last : candidates(SumNodes.last(sum), Op.MIN)) {
        Linear width = Linear.of(last.minus(first));
        double count = width.constant() + 1;
        boolean whole = first.equals(SumNodes.first(sum)) || Linear.of(first).isWholeAffine();
        if (whole
            && width.atoms().isEmpty()
            && count <= MOST_TERMS
            && count * size <= MOST_OPERATIONS) {
          return window(sum, first, last, (int) count);
        }
      }
    }
    return sum;
  }

  private static List<Expr> candidates(Expr bound, Op clamp) {
    return bound.op() == clamp ? bound.operands() : List.of(bound);
  }

  private static Expr window(Expr sum, Expr first, Expr last, int count) {
    Expr zero = sum.graph().constant(0);
    Expr total = zero;
    for (int k = 0; k < count; k++) {
      Expr j = first.plus(k);
      Expr term = Rewriter.replacing(SumNodes.variable(sum), j).apply(SumNodes.term(sum));
      if (!first.equals(SumNodes.first(sum))) {
        term = SumNodes.first(sum).apply(Op.LESS_EQUAL, j).select(term, zero);
      }
      if (!last.equals(SumNodes.last(sum))) {
        term = j.apply(Op.LESS_EQUAL, SumNodes.last(sum)).select(term, zero);
      }
      total = total.plus(term);
    }
    return total;
  }
}
