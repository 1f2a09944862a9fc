package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.threads.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Scatters without atomics. In a mesh that is numbered with some care, a chunk of edges touches
 * only a window of the nodes. Each chunk adds into windows of its own, and each entry is then the
 * sum of the windows that hold it, in the order of the chunks.
 */
final class ScatterWindows {
  /** The entries of an array that one thread adds up at a time. */
  private static final int BLOCK = 8192;

  private static final long COST = 10;

  /**
   * Entries {@code from} up to {@code to} of an array, kept in the temporary from {@code first}.
   */
  private record Window(int from, int to, long first) {}

  /** Entries of an array, and the windows that overlap them. */
  private record Block(int array, int from, int to, List<Window> windows) {}

  private final List<OfChunk> chunks = new ArrayList<>();
  private final List<Block> blocks = new ArrayList<>();
  private final Map<Integer, Integer> firstBlocks = new HashMap<>();
  private long length;
  private long values;
  private double[] temporary = {};

  /** The windows of every chunk of these loops, in their order. */
  ScatterWindows(Step.Sweep sweep, List<ChunkedLoop> loops) {
    for (Loop loop : sweep.loops()) {
      loop.scatters().forEach(this::addBlocks);
    }
    for (ChunkedLoop loop : loops) {
      for (int chunk = 0; chunk < loop.chunks(); chunk++) {
        chunks.add(new OfChunk(loop.loop().scatters(), loop.range(chunk)));
      }
    }
  }

  /** Whether they take less room than the values themselves would. */
  boolean areNarrow() {
    return length <= Math.min(values, Integer.MAX_VALUE / 2);
  }

  void bind(HostResources host) {
    temporary = host.temporary((int) length);
  }

  /** The windows of a chunk, set to zero. */
  OfChunk open(int chunk) {
    OfChunk windows = chunks.get(chunk);
    Arrays.fill(temporary, (int) windows.first, (int) windows.end, 0);
    return windows;
  }

  /** Overwrites the arrays with the sums of the windows. */
  void finish(Vector[] arrays, Workers workers) {
    workers.run(blocks.size(), COST * length, (block, worker) -> addUp(blocks.get(block), arrays));
  }

  private void addUp(Block block, Vector[] arrays) {
    double[] sums = HostVector.values(arrays[block.array]);
    Arrays.fill(sums, block.from, block.to, 0);
    for (Window window : block.windows) {
      int from = Math.max(block.from, window.from);
      int to = Math.min(block.to, window.to);
      RangeSums.add(temporary, (int) window.first + from - window.from, sums, from, to - from);
    }
  }

  private void addBlocks(Loop.Scatter scatter) {
    if (firstBlocks.putIfAbsent(scatter.array(), blocks.size()) == null) {
      for (Box range : Box.of(0, scatter.length()).tiles(new int[] {BLOCK})) {
        blocks.add(new Block(scatter.array(), range.from(0), range.to(0), new ArrayList<>()));
      }
    }
  }

  /** One window for each array that a chunk scatters to. */
  final class OfChunk {
    private final int[][] tables;
    private final int[] offsets;

    /** For each scatter, where entry 0 of its array would lie in the temporary. */
    final int[] origins;

    private final long first = length;
    private final long end;

    OfChunk(List<Loop.Scatter> scatters, Box range) {
      tables = new int[scatters.size()][];
      offsets = new int[tables.length];
      origins = new int[tables.length];
      var touched = new TreeMap<Integer, int[]>();
      for (int s = 0; s < tables.length; s++) {
        tables[s] = scatters.get(s).position().table();
        offsets[s] = scatters.get(s).position().offset();
        int[] span =
            touched.computeIfAbsent(
                scatters.get(s).array(), unused -> new int[] {Integer.MAX_VALUE, 0});
        widen(span, tables[s], range.from(0) + offsets[s], range.to(0) + offsets[s]);
        values += range.size();
      }
      touched.forEach(
          (array, span) -> place(array, new Window(span[0], span[1], length), scatters));
      end = length;
    }

    private static void widen(int[] span, int[] table, int from, int to) {
      int least = span[0];
      int most = span[1];
      for (int k = from; k < to; k++) {
        least = Math.min(least, table[k]);
        most = Math.max(most, table[k] + 1);
      }
      span[0] = least;
      span[1] = most;
    }

    private void place(int array, Window window, List<Loop.Scatter> scatters) {
      length += window.to - window.from;
      for (int s = 0; s < origins.length; s++) {
        origins[s] =
            scatters.get(s).array() == array ? (int) window.first - window.from : origins[s];
      }
      int firstBlock = firstBlocks.getOrDefault(array, 0);
      for (int block = window.from / BLOCK; block <= (window.to - 1) / BLOCK; block++) {
        blocks.get(firstBlock + block).windows.add(window);
      }
    }

    double[] sums() {
      return temporary;
    }

    /**
     * Adds a batch from k on, point by point. Each scatter's values take a batch's length of it.
     */
    void add(int k, int count, double[] batch) {
      if (tables.length == 2) {
        addEdges(k, count, batch);
        return;
      }
      for (int j = 0; j < count; j++) {
        for (int s = 0; s < tables.length; s++) {
          temporary[origins[s] + tables[s][k + offsets[s] + j]] += batch[s * LoopCode.BATCH + j];
        }
      }
    }

    private void addEdges(int k, int count, double[] batch) {
      double[] sums = temporary;
      int[] tails = tables[0];
      int[] heads = tables[1];
      int firstTail = k + offsets[0];
      int firstHead = k + offsets[1];
      int tailOrigin = origins[0];
      int headOrigin = origins[1];
      for (int j = 0; j < count; j++) {
        sums[tailOrigin + tails[firstTail + j]] += batch[j];
        sums[headOrigin + heads[firstHead + j]] += batch[LoopCode.BATCH + j];
      }
    }
  }
}
