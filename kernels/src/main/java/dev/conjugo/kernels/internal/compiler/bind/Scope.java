package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * When a part of a formula is evaluated: for each value of the enclosing loop variables at which
 * the enclosing conditions hold. Conditions that depend on x are left out, since they might hold.
 *
 * @param ranges outermost first
 * @param locals the loop variables and arguments that it can name
 */
record Scope(List<Range> ranges, List<Expr> conditions, Map<String, Expr> locals) {
  record Range(String name, Expr variable, Expr first, Expr last) {}

  static final Scope TOP = new Scope(List.of(), List.of(), Map.of());

  Scope within(Range range) {
    return new Scope(Lists.concat(ranges, List.of(range)), conditions, locals)
        .naming(range.name, range.variable);
  }

  Scope naming(String name, Expr value) {
    var named = new HashMap<>(locals);
    named.put(name, value);
    return new Scope(ranges, conditions, named);
  }

  Scope provided(Expr condition) {
    return new Scope(ranges, Lists.concat(conditions, List.of(condition)), locals);
  }
}
