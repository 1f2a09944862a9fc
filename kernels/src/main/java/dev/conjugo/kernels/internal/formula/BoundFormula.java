package dev.conjugo.kernels.internal.formula;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.List;

/**
 * A formula as an expression of numbers, loop variables, reads and sums. Every read that can affect
 * the value is in range; the others may be given any value.
 */
public record BoundFormula(Expr value, int n, Context context) {
  /** False if in doubt. */
  public boolean isConvex() {
    return Convexity.isProven(value, context);
  }

  /** Whether it has neither a kink nor a jump. False if in doubt. */
  public boolean isSmooth() {
    var intervals = new Intervals(context, value);
    return Expr.reachable(
            List.of(value), node -> context.readsX(node) && node.op() != Op.FROZEN_MAX)
        .stream()
        .filter(context::readsX)
        .noneMatch(
            node ->
                switch (node.op()) {
                  case ABS, MIN, MAX, FLOOR, HYPOT, ATAN2, LESS, LESS_EQUAL -> true;
                  case SQRT, POW -> intervals.of(node.operand(0)).least() <= 0;
                  default -> false;
                });
  }

  /**
   * A number that changes when x crosses a pole, and only then; the constant 0 if there is none.
   */
  public Expr sidesOfPoles() {
    return Poles.sides(value, context);
  }
}
