package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Blocks;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.MatrixProduct;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.List;

/** Runs steps block by block, so that each finds in the cache what the last one left. */
final class HostBlocks implements Pass {
  /** The entries of a block, which should fit the second cache. */
  private static final int BLOCK_ENTRIES = 1 << 15;

  /** A matrix product loads and stores its sums over the rows once a block. */
  private static final int FEWEST_PRODUCT_ROWS = 48;

  /** Where vectors run along the rows, each loop starts anew for each block. */
  private static final int FEWEST_VECTOR_ROWS = 192;

  /** The tasks' own sums stay under this share of the entries that the rows hold. */
  private static final int PARTIALS_SHARE = 16;

  private static final int FEWEST_TASKS = 8;

  private final HostResources host;
  private final BlockCode.Cuts cuts;
  private final BlockCode[] codes;
  private final int[] bases;
  private final long cost;

  /** The k-th has the k-th slot below the temporary. */
  private final List<Blocks.Transient> transients;

  private HostBlocks(
      List<BlockCode> codes,
      BlockCode.Cuts cuts,
      List<Blocks.Transient> transients,
      Step whole,
      HostResources host) {
    this.host = host;
    this.cuts = cuts;
    this.codes = codes.toArray(new BlockCode[0]);
    this.transients = transients;
    cost = (long) whole.work().operations();
    bases = new int[codes.size() + 1];
    for (int k = 0; k < codes.size(); k++) {
      bases[k + 1] =
          Math.addExact(bases[k], Math.multiplyExact(cuts.tasks(), codes.get(k).partialLength()));
    }
  }

  static Pass of(Blocks blocks, HostResources host) {
    int fewestRows = Scratch.LANES;
    for (Step step : blocks.steps()) {
      fewestRows =
          Math.max(fewestRows, step instanceof MatrixProduct product ? fewestRows(product) : 0);
    }
    long inRow = Math.max(1, blocks.entriesInRow());
    long summed = 1;
    for (Loop loop : blocks.allLoops()) {
      int last = loop.box().rank() - 1;
      boolean alongRows = last > 0 && loop.fastestAxis(LoopCode.SHORTEST_ROW) == last;
      fewestRows = Math.max(fewestRows, alongRows ? FEWEST_VECTOR_ROWS : 0);
      for (Loop.Store store : loop.stores()) {
        int axes = store.address().axes();
        summed += Box.has(axes, last) ? 0 : loop.box().size(axes);
      }
    }
    var cuts =
        BlockCode.Cuts.of(
            blocks.rows(),
            Math.max(BLOCK_ENTRIES / inRow, fewestRows),
            Math.max(FEWEST_TASKS, inRow * blocks.rows().count(0) / PARTIALS_SHARE / summed));
    List<Integer> slots = List.copyOf(blocks.transients().keySet());

    var codes = new ArrayList<BlockCode>();
    for (Step step : blocks.withRoomFor(cuts.blockRows(), array -> slot(slots.indexOf(array)))) {
      if (step instanceof MatrixProduct product) {
        codes.add(new ProductCode(product, product.box().rank() - 1, cuts, host));
      } else if (step instanceof Step.Contraction sums) {
        codes.add(new ContractionBlock(sums, cuts, host));
      } else {
        codes.add(new SweepBlock(step.loops(), cuts, host));
      }
    }
    return new HostBlocks(codes, cuts, List.copyOf(blocks.transients().values()), blocks, host);
  }

  /**
   * A product alone is cut along a kept axis, or along its last summed one if that is far longer.
   */
  static Pass of(MatrixProduct product, HostResources host) {
    Box box = product.box();
    int kept = product.keptAxes();
    int axis = Integer.numberOfTrailingZeros(kept);
    for (int other = axis; other < box.rank(); other++) {
      axis = Box.has(kept, other) && box.count(other) >= box.count(axis) ? other : axis;
    }
    int summed = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(box.movingAxes() & ~kept);
    long mostTasks = BlockCode.Cuts.MOST_TASKS;
    if (summed >= 0
        && box.count(axis) < ProductCode.PACKED_ROWS * FEWEST_TASKS
        && box.count(summed) > 4L * box.count(axis)) {
      axis = summed;
      mostTasks = box.size(~kept) / ProductCode.PACKED_ROWS;
    }
    long workInRow = box.size(~(1 << axis));

    long rows =
        Math.max(
            ProductCode.BLOCK_WORK / workInRow,
            product.hasRowsAndColumns() ? ProductCode.PACKED_ROWS : 1);
    var cuts = BlockCode.Cuts.of(Box.of(box.from(axis), box.to(axis)), rows, mostTasks);
    return new HostBlocks(
        List.of(new ProductCode(product, axis, cuts, host)), cuts, List.of(), product, host);
  }

  /** Axes that the same arrays have as the rows make a block longer as rows do. */
  private static int fewestRows(MatrixProduct product) {
    Box box = product.box();
    int last = box.rank() - 1;
    int alike = ~(1 << last);
    for (int axes : new int[] {product.left().axes(), product.right().axes(), product.keptAxes()}) {
      alike &= Box.has(axes, last) ? axes : ~axes;
    }
    return (int) (FEWEST_PRODUCT_ROWS / box.size(alike));
  }

  private static int slot(int number) {
    return Loop.TEMPORARY - 1 - number;
  }

  @Override
  public void run(Vector[] arrays, double[] registers) {
    double[] partials = host.temporary(bases[codes.length]);
    for (BlockCode code : codes) {
      code.bind(arrays, registers);
    }
    host.workers.run(
        cuts.tasks(), cost, (task, worker) -> run(task, partials, host.scratch(worker)));
    for (int k = 0; k < codes.length; k++) {
      codes[k].finish(partials, bases[k], registers);
    }
  }

  private void run(int task, double[] partials, Scratch scratch) {
    int first = cuts.firstBlock(task);
    for (int block = first; block < cuts.firstBlock(task + 1); block++) {
      int from = cuts.from(block);
      for (int k = 0; k < transients.size(); k++) {
        Blocks.Transient array = transients.get(k);
        int length = Math.multiplyExact(cuts.blockRows(), array.inRow()) + TileKernel.MOST_COLUMNS;
        scratch.useOwn(slot(k), length, -(from - cuts.from(0)) * array.stride());
      }
      for (int k = 0; k < codes.length; k++) {
        int base = bases[k] + task * codes[k].partialLength();
        codes[k].run(from, cuts.from(block + 1), partials, base, block == first, scratch);
      }
    }
  }
}
