package dev.conjugo.cpu.internal;

import dev.conjugo.kernels.internal.host.Tile;
import dev.conjugo.kernels.internal.host.TileKernel;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The vector code for one shape of tile, shared by all engines. Before C2 has compiled it, it is a
 * hundred times slower than scalar code. So it rehearses on zeros until it has proved faster.
 */
final class TieredTile {
  /** Scalar code takes about a tenth as long over these multiply-adds as compiling does. */
  private static final long WORK_UNTIL_DUE = 100_000_000;

  private static final int TIMED_DEPTH = 64;
  private static final int DEPTHS = 8;
  private static final int EMPTY_CALLS = 4096;
  private static final int MOST_ROUNDS = 4000;
  private static final long PAUSE_NANOS = 3_000_000;
  private static final Map<List<Integer>, TieredTile> KNOWN = new ConcurrentHashMap<>();

  private final TileKernel.Shape shape;
  private final int lanes;
  private final AtomicLong workUntilDue = new AtomicLong(WORK_UNTIL_DUE);
  private @Nullable TileKernel candidate;
  private int rounds;
  private volatile TileKernel best;

  private TieredTile(TileKernel.Shape shape, int lanes) {
    this.shape = shape;
    this.lanes = lanes;
    best = TileKernel.scalar(shape);
  }

  static TieredTile of(TileKernel.Shape shape, int lanes) {
    return KNOWN.computeIfAbsent(
        List.of(shape.rows(), shape.vectors(), lanes), unused -> new TieredTile(shape, lanes));
  }

  TileKernel best() {
    return best;
  }

  boolean isProven() {
    return !best.equals(TileKernel.scalar(shape));
  }

  /** Counts work that is about to run, and tells whether it is time to {@link #rehearse}. */
  boolean isDue(long work) {
    return !isProven() && workUntilDue.addAndGet(-work) <= 0;
  }

  synchronized TileKernel generate() {
    if (candidate == null) {
      candidate = Generator.generate(shape, lanes);
    }
    return candidate;
  }

  /** Goes on until the vector code wins or is given up, or until told to stop. */
  void rehearse(BooleanSupplier stops) {
    TileKernel code = generate();
    var tile = new Tile();
    tile.left = tile.right = tile.start = TileKernel.ZEROS;
    tile.sums = new double[TileKernel.MOST_COLUMNS];
    tile.offsets = new int[TIMED_DEPTH];
    double[] spoiled = new double[TileKernel.MOST_COLUMNS];
    Arrays.fill(spoiled, Double.NaN);
    while (!best.equals(code) && !stops.getAsBoolean() && rounds++ < MOST_ROUNDS) {
      // The JIT must see every path, and loops that go round, or it compiles for neither.
      for (tile.depth = 0; tile.depth < DEPTHS; tile.depth++) {
        tile.start = tile.depth == 1 ? spoiled : TileKernel.ZEROS;
        code.multiply(tile);
      }
      // It counts calls, and these cost next to nothing.
      tile.depth = TileWriter.NO_WORK;
      for (int call = 0; call < EMPTY_CALLS; call++) {
        code.multiply(tile);
      }
      tile.depth = TIMED_DEPTH;
      if (nanosPerSum(code, tile) < nanosPerSum(TileKernel.scalar(shape), tile)) {
        best = code;
      } else {
        LockSupport.parkNanos(PAUSE_NANOS);
      }
    }
  }

  private static double nanosPerSum(TileKernel code, Tile tile) {
    long least = Long.MAX_VALUE;
    for (int trial = 0; trial < 3; trial++) {
      long start = System.nanoTime();
      code.multiply(tile);
      least = Math.min(least, System.nanoTime() - start);
    }
    return (double) least / (code.rows() * code.columns());
  }
}
