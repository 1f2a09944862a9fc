package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.SharedTerms;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;

/**
 * Runs A x, a loop over its entries, and the product of the transpose with what that loop leaves,
 * on a few rows of a dense A at a time. The second product then finds them in the cache, so the
 * matrix is read from memory once.
 */
final class RowBlocks implements Pass {
  /** The steps that it takes the place of. */
  static final int STEPS = 3;

  /** With fewer rows, the tasks' own sums would be a large part of the matrix. */
  private static final int FEWEST_ROWS = 16 * HostContraction.TASKS;

  private static final int BLOCK_ENTRIES = 1 << 14;
  private static final Address OWN_ROW = Address.along(1, 1, 0);

  private final HostResources host;
  private final ContractionCode product;
  private final Loop loop;
  private final LoopCode loopCode;
  private final ContractionCode transposed;
  private final List<Box> blocks;
  private final int tasks;

  /** What each block adds to each of the loop's sums. */
  private final double[] partials;

  private RowBlocks(Step.Contraction first, Loop loop, Step.Contraction last, HostResources host) {
    this.host = host;
    this.loop = loop;
    product = new ContractionCode(first, host.compiler);
    loopCode = new LoopCode(loop, 0, true, host.compiler);
    transposed = new ContractionCode(last, host.compiler);
    Box box = first.loop().box();
    int groups = Math.max(1, BLOCK_ENTRIES / box.count(0) / ContractionCode.ROWS_AT_ONCE);
    blocks = box.tiles(new int[] {box.count(0), groups * ContractionCode.ROWS_AT_ONCE});
    tasks = Math.min(HostContraction.TASKS, blocks.size());
    partials = new double[blocks.size() * loop.reductions().size()];
  }

  /** A pass for the first steps, if they are of this form. */
  static Optional<Pass> of(List<Step> steps, HostResources host) {
    return steps.size() >= STEPS
            && steps.get(0) instanceof Step.Contraction first
            && steps.get(1) instanceof Step.Sweep sweep
            && steps.get(2) instanceof Step.Contraction last
            && sweep.loops().size() == 1
            && areByRows(first, sweep.loops().get(0), last)
        ? Optional.of(new RowBlocks(first, sweep.loops().get(0), last, host))
        : Optional.empty();
  }

  /** Whether each row needs, of what the three write, only its own entries. */
  private static boolean areByRows(Step.Contraction first, Loop loop, Step.Contraction last) {
    Box box = first.loop().box();
    if (box.rank() != 2
        || box.count(1) < FEWEST_ROWS
        || !box.equals(last.loop().box())
        || !loop.box().equals(Box.of(box.from(1), box.to(1)))
        || first.loop().fastestAxis(LoopCode.SHORTEST_ROW) != 0
        || last.keptAxes() != 1
        || !loop.scatters().isEmpty()
        || SharedTerms.occurIn(loop)) {
      return false;
    }
    var written = new HashSet<Integer>();
    first.loop().stores().forEach(store -> written.add(store.array()));
    loop.stores().forEach(store -> written.add(store.array()));
    var reduced = new HashSet<Integer>();
    loop.reductions().forEach(sum -> reduced.add(sum.register()));
    boolean byRows = true;
    for (Loop each : List.of(first.loop(), loop, last.loop())) {
      List<Expr> nodes = Expr.reachable(each.outputs());
      nodes.addAll(each.accesses());
      Address own = each.box().rank() == 1 ? Address.flat(0) : OWN_ROW;
      for (Expr node : nodes) {
        byRows &=
            switch (node.op()) {
              case LOAD, PICK, GATHER ->
                  !written.contains(node.slot()) || node.address().equals(own);
              case REGISTER -> !reduced.contains(node.slot());
              default -> true;
            };
      }
    }
    return byRows;
  }

  @Override
  public void run(Vector[] arrays, double[] registers) {
    int length =
        Math.addExact(product.sliceLength, Math.multiplyExact(tasks, transposed.sliceLength));
    double[] temporary = host.temporary(length);
    Arrays.fill(temporary, 0, length, 0);
    product.bind(arrays, registers);
    loopCode.bind(arrays, registers);
    transposed.bind(arrays, registers);
    host.workers.run(
        tasks,
        product.cost + transposed.cost,
        (task, worker) -> run(task, temporary, arrays, host.scratch(worker)));
    product.unbind();
    loopCode.unbind();
    transposed.unbind();
    transposed.store(
        transposed.loop.box(), temporary, product.sliceLength, tasks, arrays, host.scratch(0));
    int count = loop.reductions().size();
    for (int r = 0; r < count; r++) {
      var total = new Accumulator(loop.reductions().get(r).fold());
      for (int block = 0; block < blocks.size(); block++) {
        total.add(partials[block * count + r]);
      }
      registers[loop.reductions().get(r).register()] = total.value();
    }
  }

  private void run(int task, double[] temporary, Vector[] arrays, Scratch scratch) {
    int count = loop.reductions().size();
    int end = (int) ((task + 1L) * blocks.size() / tasks);
    for (int number = (int) ((long) task * blocks.size() / tasks); number < end; number++) {
      Box block = blocks.get(number);
      product.add(block, temporary, 0, scratch);
      product.store(block, temporary, 0, 1, arrays, scratch);
      scratch.clearLanes(count);
      loopCode.runTile(Box.of(block.from(1), block.to(1)), scratch);
      scratch.foldAll(loop, partials, number);
      transposed.add(
          block, temporary, product.sliceLength + task * transposed.sliceLength, scratch);
    }
  }
}
