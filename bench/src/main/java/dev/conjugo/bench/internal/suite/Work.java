package dev.conjugo.bench.internal.suite;

import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** What one operation of a benchmark consists of. Each overwrites these, and none adds to them. */
@State(Scope.Thread)
@AuxCounters(AuxCounters.Type.EVENTS)
public class Work {
  /** Calls, passes or iterations. */
  public double steps;

  public double evaluations;

  /** The least that a step must read and write, for each variable; 0 if that is not known. */
  public double bytes;

  /** 1 if a loop was still waiting for its vector code when the warm-up ran out of time. */
  public double cold;

  /** The part of a whole command that was the solve. */
  public double solveSeconds;

  void passes(int count, int vectors, boolean warm) {
    steps = count;
    bytes = vectors * Double.BYTES;
    cold = warm ? 0 : 1;
  }

  void command(long iterations, long evaluated, double seconds) {
    iterations(iterations, evaluated, true);
    solveSeconds = seconds;
  }

  void iterations(long count, long evaluated, boolean warm) {
    steps = (double) count;
    evaluations = (double) evaluated;
    cold = warm ? 0 : 1;
  }
}
