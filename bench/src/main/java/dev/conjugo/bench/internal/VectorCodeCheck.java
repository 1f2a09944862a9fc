package dev.conjugo.bench.internal;

import dev.conjugo.kernels.internal.engine.Backend;
import dev.conjugo.kernels.internal.engine.Engines;

/** Tells, by the backend's own clock, whether work has run in compiled vector code. */
public final class VectorCodeCheck {
  /** Work is warm if the interpreter stood in for vector code for less than this share of it. */
  private static final double SLACK = 0.01;

  private final long began = System.nanoTime();
  private final long standIn = interpretedNanos();

  /** Whether the work since this was made is warm. */
  public boolean isWarm() {
    return interpretedNanos() - standIn <= SLACK * (double) (System.nanoTime() - began);
  }

  /** Repeats work until it runs warm or the time is up, and tells which. */
  public static boolean repeatUntilWarm(double seconds, Runnable prepare, Runnable work) {
    long began = System.nanoTime();
    do {
      prepare.run();
      var check = new VectorCodeCheck();
      work.run();
      if (check.isWarm()) {
        return true;
      }
    } while (System.nanoTime() - began < seconds * 1e9);
    return false;
  }

  private static long interpretedNanos() {
    return Engines.backends().stream().mapToLong(Backend::interpretedNanos).sum();
  }
}
