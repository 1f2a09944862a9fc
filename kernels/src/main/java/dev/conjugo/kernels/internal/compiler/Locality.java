package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Lists;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** How far a row of a plan's gradient reaches into x, which decides how much one sweep can do. */
public enum Locality {
  /** Rows are independent problems: one sweep can step, turn, and probe the new direction. */
  SEPARABLE,
  /** A row needs itself, fixed rows and sums that are known: one sweep can step in place. */
  OWN_ROW,
  /** A row needs others, so x must be stepped in a sweep of its own. */
  NEIGHBOURS;

  static Locality of(Plan.Gradient planned, Grid grid) {
    List<Loop.Store> fixed = planned.fixedIndexGradient();
    List<Loop.Store> stores = Lists.concat(Lists.flatMap(planned.body(), Loop::stores), fixed);
    Set<Long> rows = fixed.stream().map(row -> row.address().offset()).collect(Collectors.toSet());
    if (reachesOut(stores.stream().map(Loop.Store::value).toList(), grid, rows)) {
      return NEIGHBOURS;
    }
    List<Expr> all = Lists.flatMap(planned.body(), Loop::outputs);
    boolean alone = planned.prelude().isEmpty() && rows.isEmpty() && !reachesOut(all, grid, rows);
    return alone ? SEPARABLE : OWN_ROW;
  }

  private static boolean reachesOut(List<Expr> values, Grid grid, Set<Long> fixedRows) {
    for (Expr node : Expr.reachable(values)) {
      boolean elsewhere =
          (node.op() == Op.LOAD && !node.address().equals(grid.address()))
              || (node.op() == Op.PICK && !fixedRows.contains(node.address().offset()));
      if ((elsewhere && Storage.isPlane(node.slot())) || node.op() == Op.SHIFT) {
        return true;
      }
    }
    return false;
  }
}
