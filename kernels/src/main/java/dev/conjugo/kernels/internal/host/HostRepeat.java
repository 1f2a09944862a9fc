package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.threads.Workers;
import java.util.List;

/** Runs the rounds of a repeat. Threads share each round's loops, and its long moves. */
final class HostRepeat implements Pass, Repeat.Machine<Vector> {
  private static final int ENTRIES_PER_TASK = 1 << 13;

  /** As much as a cheap loop, so that the entries stay with the threads that work on them. */
  private static final long COST = 16;

  private final Repeat step;
  private final Workers workers;
  private final List<List<Pass>> bodies;
  private double[] registers = {};

  HostRepeat(Repeat step, HostResources host) {
    this.step = step;
    workers = host.workers;
    bodies = step.bodies().stream().map(body -> HostSteps.compile(body, host)).toList();
  }

  @Override
  public void run(Vector[] arrays, double[] bound) {
    registers = bound;
    step.run(arrays, this);
  }

  @Override
  public void run(int body, Vector[] arrays) {
    for (Pass pass : bodies.get(body)) {
      pass.run(arrays, registers);
    }
  }

  @Override
  public void move(Vector source, int from, Vector target, int to, int length, boolean adds) {
    double[] a = HostVector.values(source);
    double[] b = HostVector.values(target);
    if (length <= ENTRIES_PER_TASK) {
      move(a, from, b, to, length, adds);
      return;
    }
    workers.run(
        (length - 1) / ENTRIES_PER_TASK + 1,
        COST * length,
        (task, worker) -> {
          int done = task * ENTRIES_PER_TASK;
          move(a, from + done, b, to + done, Math.min(ENTRIES_PER_TASK, length - done), adds);
        });
  }

  private static void move(
      double[] source, int from, double[] target, int to, int length, boolean adds) {
    if (!adds) {
      System.arraycopy(source, from, target, to, length);
      return;
    }
    for (int k = 0; k < length; k++) {
      target[to + k] += source[from + k];
    }
  }
}
