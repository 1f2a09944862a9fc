package dev.conjugo.kernels.internal.compiler;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.compiler.layout.Layout;
import dev.conjugo.kernels.internal.compiler.layout.Storage;
import dev.conjugo.kernels.internal.compiler.layout.Structure;
import dev.conjugo.kernels.internal.compiler.layout.StructureReport;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.SharedTerms;
import java.util.List;
import java.util.StringJoiner;
import java.util.TreeSet;

/** Says in words which other entries of x each entry of the gradient reads. */
final class GradientPattern {
  private static final int WIDEST_CHAIN = 8;

  private GradientPattern() {}

  static void describe(Plan whole) {
    Tape tape = whole.tape();
    Plan.Gradient plan = whole.gradient();
    whole
        .line()
        .ifPresent(
            line ->
                tape.report()
                    .add(
                        "line searches: they work on the products with x and with the direction, not on the matrix"));
    StructureReport report = tape.report();
    Layout layout = tape.layout();
    if (layout.period() > 1) {
      report.add(
          layout.interleaved()
              ? "blocks of "
                  + layout.period()
                  + ": stored in "
                  + layout.period()
                  + " planes, so that each load has unit stride"
              : "fields: "
                  + layout.period()
                  + " of them, whose gradients at a node are worked out together");
    }
    if (tape.grid().rank() > 1) {
      describeGrid(tape, plan.body());
    } else {
      describeOffsets(tape, plan.body());
    }
    long fixedRows = plan.fixedIndexGradient().stream().map(Loop.Store::address).distinct().count();
    if (plan.body().stream().allMatch(loop -> loop.stores().isEmpty())) {
      report.add("dense: every entry of x is read at a fixed index");
    } else if (fixedRows > 0) {
      report.add(
          "arrow: x is read at "
              + fixedRows
              + (fixedRows == 1 ? " fixed place" : " fixed places")
              + ", where the gradient is completed last");
    }
  }

  private static void describeGrid(Tape tape, List<Loop> body) {
    Grid grid = tape.grid();
    var sides = new StringJoiner(" x ");
    for (int axis = 0; axis + 1 < grid.rank(); axis++) {
      sides.add(Integer.toString(grid.side(axis)));
    }
    sides.add(Integer.toString(grid.point(tape.layout().rows(0) - 1L)[grid.rank() - 1] + 1));
    tape.report().add("grid: " + sides + " nodes, run by rows with the edges apart");
    if (body.stream().anyMatch(SharedTerms::occurIn)) {
      tape.report().add("shared terms: what neighbouring nodes have in common is worked out once");
    }
  }

  private static void describeOffsets(Tape tape, List<Loop> body) {
    StructureReport report = tape.report();
    int period = tape.layout().period();
    var distances = new TreeSet<Integer>();
    boolean gradient = false;
    for (Loop loop : body) {
      gradient |= !loop.stores().isEmpty();
      for (Expr node :
          Expr.reachable(loop.stores().stream().map(Loop.Store::value).toList(), Expr::varies)) {
        if (Storage.loadsPlane(node) && node.offset() != 0) {
          distances.add(Math.abs(node.offset()));
        }
      }
    }
    String unit = period > 1 ? " blocks" : "";
    if (!distances.isEmpty() && distances.last() <= WIDEST_CHAIN) {
      report.add("chain: a term reads neighbours up to " + distances.last() + unit + " apart");
    } else if (!distances.isEmpty()) {
      report.add("offsets: a term reads entries up to " + distances.last() + unit + " apart");
    } else if (period == 1 && gradient && report.structure().path() == Structure.Path.FUSED) {
      report.add("diagonal: a term reads x at no more than one moving index");
    }
  }
}
