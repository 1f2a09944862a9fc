package dev.conjugo.selftest.internal;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;

/** Times work on an engine, until the engine has finished it. */
final class Stopwatch {
  /** A batch this long hides the wait at its end. */
  private static final double BATCH_SECONDS = 0.01;

  private final Engine engine;
  private final Vector marker;
  private final double seconds;

  /** Spends about this long on each piece of work. */
  Stopwatch(Engine engine, double seconds) {
    this.engine = engine;
    this.seconds = seconds;
    marker = engine.allocate(1);
  }

  /** The time of one run in the fastest batch, so without compiling or warming up. */
  double warm(Runnable work) {
    time(work, 1);
    double best = Double.POSITIVE_INFINITY;
    double spent = 0;
    for (int runs = 1; spent < seconds; ) {
      double batch = time(work, runs);
      best = Math.min(best, batch / runs);
      spent += batch;
      runs *= batch < BATCH_SECONDS ? 2 : 1;
    }
    return best;
  }

  double time(Runnable work, int runs) {
    engine.fetch(marker);
    long start = System.nanoTime();
    for (int run = 0; run < runs; run++) {
      work.run();
    }
    engine.fetch(marker);
    return 1e-9 * (double) (System.nanoTime() - start);
  }
}
