package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Linear;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.List;
import java.util.Optional;

/** A fixed number of whole numbers in a row, which cover a range that min and max may cut short. */
public record Window(Expr first, Expr last, Expr start, Expr end, int count) {
  /** Empty if there is none with at most so many. */
  public static Optional<Window> of(Expr first, Expr last, int most) {
    for (Expr start : candidates(first, Op.MAX)) {
      for (Expr end : candidates(last, Op.MIN)) {
        Linear width = Linear.of(end.minus(start));
        boolean whole = start.equals(first) || Linear.of(start).isWholeAffine();
        if (whole && width.atoms().isEmpty() && width.constant() + 1 <= most) {
          return Optional.of(new Window(first, last, start, end, (int) (width.constant() + 1)));
        }
      }
    }
    return Optional.empty();
  }

  private static List<Expr> candidates(Expr bound, Op clamp) {
    return bound.op() == clamp ? bound.operands() : List.of(bound);
  }

  public Expr at(int k) {
    return start.plus(k);
  }

  /** The conditions under which the k-th lies in the range. */
  public List<Expr> conditions(int k) {
    Expr always = first.constant(1);
    return List.of(
        start.equals(first) ? always : first.apply(Op.LESS_EQUAL, at(k)),
        end.equals(last) ? always : at(k).apply(Op.LESS_EQUAL, last));
  }

  Expr has(int k) {
    return conditions(k).stream()
        .map(Boundaries::spelledOut)
        .reduce((a, b) -> a.apply(Op.AND, b))
        .orElseThrow();
  }
}
