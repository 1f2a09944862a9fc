package dev.conjugo.kernels.internal.compiler.schedule;

import dev.conjugo.kernels.internal.compiler.autodiff.Tape;
import dev.conjugo.kernels.internal.compiler.autodiff.Task;
import dev.conjugo.kernels.internal.compiler.layout.Grid;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Lists;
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
public final class LoopFusion {
  /** A piece of a task, by their numbers; for a box that only cuts, no task. */
  private record Part(Box box, int task, int piece) {}

  private static final int NO_TASK = -1;

  private final Tape tape;
  private final List<? extends Task.Swept> tasks;
  private final List<Loop> loops = new ArrayList<>();

  private LoopFusion(Tape tape, List<? extends Task.Swept> tasks) {
    this.tape = tape;
    this.tasks = tasks;
  }

  /** The loops of these tasks, with each of the rows {@code apart} in a loop of its own. */
  public static List<Loop> fuse(
      Tape tape, List<? extends Task.Swept> tasks, Collection<Integer> apart) {
    var parts = new ArrayList<Part>();
    for (int task = 0; task < tasks.size(); task++) {
      List<Piece> pieces = tasks.get(task).pieces();
      for (int piece = 0; piece < pieces.size(); piece++) {
        parts.add(new Part(pieces.get(piece).box(), task, piece));
      }
    }
    Grid grid = tape.grid();
    apart.forEach(
        row -> parts.add(new Part(Box.origin(grid.rank()).moved(grid.point(row)), NO_TASK, 0)));
    var byRank = new TreeMap<Integer, List<Part>>();
    parts.removeIf(part -> part.box.isEmpty());
    parts.forEach(part -> Lists.at(byRank, part.box.rank()).add(part));
    var regions = new LoopFusion(tape, tasks);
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
      Lists.at(slabs, part.box.from(axis));
      Lists.at(slabs, part.box.to(axis));
    }
    for (Part part : parts) {
      for (List<Part> slab : slabs.subMap(part.box.from(axis), part.box.to(axis)).values()) {
        tape.limits().work(1);
        slab.add(part);
      }
    }
    for (int from : slabs.keySet()) {
      if (!Lists.at(slabs, from).isEmpty()) {
        cut(Lists.at(slabs, from), region.with(axis, from, slabs.ceilingKey(from + 1)), axis - 1);
      }
    }
  }

  private void addLoop(List<Part> parts, Box region) {
    var body = new LoopBuilder();
    var present = new TreeMap<Integer, List<Integer>>();
    parts.forEach(part -> Lists.at(present, part.task).add(part.piece));
    present.tailMap(0).forEach((task, pieces) -> tasks.get(task).addTo(body, pieces));
    if (!body.isEmpty()) {
      loops.add(body.over(region));
    }
  }
}
