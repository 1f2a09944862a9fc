package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Piece;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.TreeMap;

/**
 * Fuses tasks into loops. Space is cut into slabs wherever a piece starts or ends, and each slab
 * again along the next axis, so that each loop is straight-line code with no test for an edge.
 */
final class LoopFusion {
  /** A piece of a task, by their numbers; for a box that only cuts, no task. */
  private record Part(Box box, int task, int piece) {}

  private static final int NO_TASK = -1;

  private final Lowering lowering;
  private final List<Task> tasks;
  private final List<Loop> loops = new ArrayList<>();

  private LoopFusion(Lowering lowering, List<Task> tasks) {
    this.lowering = lowering;
    this.tasks = tasks;
  }

  /** The loops of these tasks, with each of the rows {@code apart} in a loop of its own. */
  static List<Loop> fuse(Lowering lowering, List<Task> tasks, Collection<Integer> apart) {
    var parts = new ArrayList<Part>();
    for (int task = 0; task < tasks.size(); task++) {
      List<Piece> pieces = tasks.get(task).pieces();
      for (int piece = 0; piece < pieces.size(); piece++) {
        parts.add(new Part(pieces.get(piece).box(), task, piece));
      }
    }
    Grid grid = lowering.grid;
    apart.forEach(
        row -> parts.add(new Part(Box.origin(grid.rank()).moved(grid.point(row)), NO_TASK, 0)));
    var byRank = new TreeMap<Integer, List<Part>>();
    for (Part part : parts) {
      if (!part.box.isEmpty()) {
        byRank.computeIfAbsent(part.box.rank(), unused -> new ArrayList<>()).add(part);
      }
    }
    var regions = new LoopFusion(lowering, tasks);
    byRank.forEach((rank, same) -> regions.cut(same, Box.origin(rank), rank - 1));
    return regions.loops;
  }

  private void cut(List<Part> parts, Box region, int axis) {
    if (axis < 0) {
      addLoop(parts, region);
      return;
    }
    var slabs = new TreeMap<Integer, List<Part>>();
    for (Part part : parts) {
      slabs.computeIfAbsent(part.box.from(axis), unused -> new ArrayList<>());
      slabs.computeIfAbsent(part.box.to(axis), unused -> new ArrayList<>());
    }
    for (Part part : parts) {
      for (List<Part> slab : slabs.subMap(part.box.from(axis), part.box.to(axis)).values()) {
        lowering.context.work(1);
        slab.add(part);
      }
    }
    slabs.forEach(
        (from, slab) -> {
          if (!slab.isEmpty()) {
            cut(slab, region.with(axis, from, slabs.ceilingKey(from + 1)), axis - 1);
          }
        });
  }

  private void addLoop(List<Part> parts, Box region) {
    var body = new LoopBuilder();
    var sums = new TreeMap<Integer, Expr>();
    for (Part part : parts) {
      if (part.task == NO_TASK) {
        continue;
      }
      Task task = tasks.get(part.task);
      Expr value = task.pieces().get(part.piece).value();
      if (task instanceof Task.Scatter scatter) {
        int length = lowering.storage.length(task.target());
        body.scatter(task.target(), length, scatter.positions().get(part.piece), value);
      } else {
        sums.merge(part.task, value, Expr::plus);
      }
    }
    sums.forEach(
        (number, sum) -> {
          Task task = tasks.get(number);
          if (task instanceof Task.Reduce) {
            body.sum(task.target(), sum);
          } else {
            body.store(
                task.target(),
                task instanceof Task.Fill fill ? fill.address() : Address.flat(0),
                sum);
          }
        });
    if (!body.isEmpty()) {
      loops.add(body.over(region));
    }
  }
}
