package dev.conjugo.kernels.internal.plan;

import java.util.HashMap;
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

  /** See {@link #pays}. */
  private static final int MOST_REPEATED = 4000;

  private Unroller() {}

  /** The expression with each of its inner sums written out where that pays. A nest goes as a whole. */
  static Expr inner(Expr expression, Context context) {
    var loops = new HashMap<Expr, Expr>();
    return new Rewriter(
            node -> !SumNodes.isGlobal(node, context),
            node -> {
              Expr written = SumNodes.isInner(node, context) ? unroll(node) : node;
              if (written.equals(node)) {
                return node;
              }
              Expr nest = SumNodes.withTerm(node, loops.getOrDefault(SumNodes.term(node), SumNodes.term(node)));
              loops.put(written, nest);
              return pays(written) ? written : nest;
            })
        .apply(expression);
  }

  /**
   * Written out, a sum runs across the terms around it with no array in between. But each entry of
   * x that it reads in step then gets a copy of its operations for the gradient, where a loop has
   * one for all.
   */
  private static boolean pays(Expr written) {
    List<Expr> nodes = Expr.reachable(List.of(written), node -> node.op() != Op.READ);
    long reads = nodes.stream().filter(node -> node.op() == Op.READ && node.slot() == Context.X && Linear.of(node.operand(0)).isWholeAffine()).count();
    return reads * nodes.size() <= Integer.getInteger("rep", MOST_REPEATED);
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
