package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** How far a row of a plan's gradient reaches into x, which decides how much one sweep can do. */
public enum Locality {
  /** Rows are independent problems: one sweep can step, turn, and probe the new direction. */
  SEPARABLE,
  /**
   * A row needs only itself, rows at a fixed index and sums that are known: one sweep can step in
   * place.
   */
  OWN_ROW,
  /** A row needs others, so x must be stepped in a sweep of its own. */
  NEIGHBOURS;

  static Locality of(Plan.Gradient planned, Grid grid) {
    var gradient = new ArrayList<Expr>();
    var all = new ArrayList<Expr>();
    for (Loop loop : planned.body()) {
      loop.stores().forEach(store -> gradient.add(store.value()));
      all.addAll(loop.outputs());
    }
    var fixedRows = new HashSet<Integer>();
    for (Loop.Store store : planned.fixedIndexGradient()) {
      fixedRows.add((int) store.address().offset());
      gradient.add(store.value());
    }
    if (reachesOut(gradient, grid, fixedRows)) {
      return NEIGHBOURS;
    }
    return planned.prelude().isEmpty() && fixedRows.isEmpty() && !reachesOut(all, grid, fixedRows)
        ? SEPARABLE
        : OWN_ROW;
  }

  private static boolean reachesOut(List<Expr> values, Grid grid, Set<Integer> fixedRows) {
    for (Expr node : Expr.reachable(values)) {
      boolean elsewhere =
          (node.op() == Op.LOAD && !node.address().equals(grid.address()))
              || (node.op() == Op.PICK && !fixedRows.contains(node.offset()));
      if ((elsewhere && Storage.isPlane(node.slot())) || node.op() == Op.SHIFT) {
        return true;
      }
    }
    return false;
  }
}
