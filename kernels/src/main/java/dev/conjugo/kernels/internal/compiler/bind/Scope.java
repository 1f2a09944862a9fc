package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Expr;
import java.util.ArrayList;
import java.util.List;

/**
 * When a part of a formula is evaluated: for each value of the enclosing loop variables at which
 * the enclosing conditions hold. Conditions that depend on x are left out, since they might hold.
 */
final class Scope {
  record Range(String name, Expr variable, Expr first, Expr last) {}

  static final Scope TOP = new Scope(List.of(), List.of());

  /** Outermost first. */
  final List<Range> ranges;

  final List<Expr> conditions;

  private Scope(List<Range> ranges, List<Expr> conditions) {
    this.ranges = ranges;
    this.conditions = conditions;
  }

  Scope within(Range range) {
    return new Scope(plus(ranges, range), conditions);
  }

  Scope provided(Expr condition) {
    return new Scope(ranges, plus(conditions, condition));
  }

  private static <T> List<T> plus(List<T> list, T last) {
    var longer = new ArrayList<>(list);
    longer.add(last);
    return longer;
  }
}
