package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.Scattering;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.threads.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Runs a sweep: its loops of one point on the caller, the chunks of the others on any thread. */
final class HostSweep implements Pass, Workers.Work {
  /**
   * A loop with this many times fewer points than its sweep, as on a cube's edge, needs no code.
   */
  private static final int NEGLIGIBLE = 4000;

  private final HostResources host;
  private final List<SingleLoop> singles = new ArrayList<>();
  private final List<ChunkedLoop> loops = new ArrayList<>();
  private final int[] firstChunks;
  private final long cost;
  private final int[] reduced;
  private final Accumulator[] totals;
  private final @Nullable ScatterWindows windows;

  /** The length of the temporary that its loops store to. */
  private final int temporaryLength;

  private double[] temporary = {};

  private HostSweep(Step.Sweep sweep, int temporaryLength, HostResources host) {
    this.host = host;
    this.temporaryLength = temporaryLength;
    Map<Integer, Accumulator> byRegister = new LinkedHashMap<>();
    boolean scatters = false;
    long points = 0;
    for (Loop loop : sweep.loops()) {
      points += loop.box().size();
    }
    for (Loop loop : sweep.loops()) {
      Accumulator[] own = totalsOf(loop, byRegister);
      scatters |= !loop.scatters().isEmpty();
      if (SingleLoop.runs(loop)) {
        singles.add(new SingleLoop(loop, own));
      } else if (!loop.box().isEmpty()) {
        boolean negligible = loop.box().size() * NEGLIGIBLE < points;
        loops.add(
            new ChunkedLoop(loop, own, negligible ? LoopCompiler.INTERPRETING : host.compiler));
      }
    }
    windows = scatters ? new ScatterWindows(sweep, loops) : null;
    firstChunks = new int[loops.size() + 1];
    long sum = 0;
    for (int i = 0; i < loops.size(); i++) {
      firstChunks[i + 1] = firstChunks[i] + loops.get(i).chunks();
      sum += loops.get(i).cost();
    }
    cost = sum;
    totals = byRegister.values().toArray(new Accumulator[0]);
    reduced = new int[totals.length];
    int next = 0;
    for (int register : byRegister.keySet()) {
      reduced[next++] = register;
    }
  }

  /** Scatters go through windows where those are narrow, and else through a sparse matrix. */
  static Pass of(Step.Sweep sweep, HostResources host) {
    var direct = new HostSweep(sweep, 0, host);
    if (direct.windows == null || direct.windows.areNarrow()) {
      return direct;
    }
    Scattering.Split split = Scattering.split(sweep);
    var storing = new HostSweep(split.sweep(), split.temporary(), host);
    var products = new TreeMap<Integer, SparseRows>();
    split
        .scatterings()
        .forEach(
            (array, ones) ->
                products.put(array, new SparseRows(host.matrices.of(ones), host.workers)));
    return (arrays, registers) -> {
      storing.run(arrays, registers);
      products.forEach(
          (array, product) ->
              product.multiply(storing.temporary, HostVector.values(arrays[array])));
    };
  }

  private static Accumulator[] totalsOf(Loop loop, Map<Integer, Accumulator> byRegister) {
    var totals = new Accumulator[loop.reductions().size()];
    for (int r = 0; r < totals.length; r++) {
      Loop.Reduction reduction = loop.reductions().get(r);
      var fresh = new Accumulator(reduction.fold());
      Accumulator known = byRegister.putIfAbsent(reduction.register(), fresh);
      totals[r] = known == null ? fresh : known;
    }
    return totals;
  }

  @Override
  public void run(Vector[] arrays, double[] registers) {
    for (Accumulator total : totals) {
      total.clear();
    }
    for (int i = 0; i < loops.size(); i++) {
      loops.get(i).bind(arrays, registers);
    }
    if (windows != null) {
      windows.bind(host);
    } else if (temporaryLength > 0) {
      temporary = host.temporary(temporaryLength);
    }
    host.workers.run(firstChunks[loops.size()], cost, this);
    if (windows != null) {
      windows.finish(arrays, host.workers);
    }
    for (int i = 0; i < loops.size(); i++) {
      loops.get(i).finish();
    }
    for (int i = 0; i < singles.size(); i++) {
      singles.get(i).run(arrays, registers);
    }
    for (int i = 0; i < totals.length; i++) {
      registers[reduced[i]] = totals[i].value();
    }
  }

  @Override
  public void run(int index, int worker) {
    int found = Arrays.binarySearch(firstChunks, index);
    int number = found >= 0 ? found : -found - 2;
    ChunkedLoop loop = loops.get(number);
    int chunk = index - firstChunks[number];
    if (windows != null && !loop.loop().scatters().isEmpty()) {
      loop.run(chunk, windows.open(index), host.scratch(worker));
    } else {
      loop.run(chunk, temporary, host.scratch(worker));
    }
  }
}
