package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Op;

/** Spells tests of loop variables alike: as comparisons of affine sides, joined by and and or. */
final class Boundaries {
  /** Both sides multiply out, so longer tests stay as they are. */
  private static final int LONGEST = 60;

  private Boundaries() {}

  /** Whether it compares nothing but loop variables and numbers. */
  static boolean isOne(Expr test) {
    int[] budget = {LONGEST};
    return test.is(Op.LESS, Op.LESS_EQUAL, Op.EQUAL)
        && test.nodes(node -> --budget[0] >= 0).stream()
            .noneMatch(
                node -> node.op().isRead() || node.op() == Op.LOOKUP || node.op().isOverRange())
        && budget[0] >= 0;
  }

  static Expr spelledOut(Expr test) {
    return isOne(test) ? compare(test.op(), test.operand(0), test.operand(1)) : test;
  }

  private static Expr compare(Op op, Expr a, Expr b) {
    if (op == Op.EQUAL && (isExtreme(a) || isExtreme(b))) {
      return compare(Op.LESS_EQUAL, a, b).apply(Op.AND, compare(Op.LESS_EQUAL, b, a));
    }
    if (op == Op.EQUAL && b.is(0) && a.op() == Op.MUL && hasWholeFactors(a)) {
      return compare(op, a.operand(0), b).apply(Op.OR, compare(op, a.operand(1), b));
    }
    if (isExtreme(a)) {
      return compare(op, a.operand(0), b)
          .apply(a.op() == Op.MIN ? Op.OR : Op.AND, compare(op, other(a), b));
    }
    if (isExtreme(b)) {
      return compare(op, a, b.operand(0))
          .apply(b.op() == Op.MIN ? Op.AND : Op.OR, compare(op, a, other(b)));
    }
    return a.apply(op, b);
  }

  private static boolean hasWholeFactors(Expr product) {
    return product.nodes(node -> node.op() == Op.MUL).stream()
        .allMatch(node -> node.op() == Op.MUL || Linear.of(node).isWholeAffine());
  }

  private static boolean isExtreme(Expr node) {
    return node.is(Op.MIN, Op.MAX, Op.ABS);
  }

  private static Expr other(Expr extreme) {
    return extreme.op() == Op.ABS ? extreme.operand(0).negate() : extreme.operand(1);
  }
}
