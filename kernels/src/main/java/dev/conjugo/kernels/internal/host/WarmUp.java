package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.threads.Threads;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * Has the JIT compile the interpreter's commonest loops while a first large solve is still being
 * planned. Its first pass would otherwise take ten times as long as the next.
 */
final class WarmUp implements Runnable {
  /** A smaller solve is over before the JIT is. */
  private static final int FEWEST_VARIABLES = 50_000;

  private static final int POINTS = 256;

  /**
   * HotSpot counts calls for one compiler and then anew for the other, so the first needs a pause
   * to catch up.
   */
  private static final int[] CALLS = {150, 700};

  private static final long PAUSE_NANOS = 3_000_000;
  private static final AtomicBoolean BEGUN = new AtomicBoolean();

  private WarmUp() {}

  /** The thread that does it, the first time that it pays. */
  static Optional<Thread> startFor(int n) {
    if (n < FEWEST_VARIABLES || BEGUN.getAndSet(true)) {
      return Optional.empty();
    }
    Thread thread = Threads.daemon("conjugo-warm-up", new WarmUp());
    thread.start();
    return Optional.of(thread);
  }

  @Override
  public void run() {
    var graph = new Graph();
    Expr x = graph.load(0, 0);
    Expr value = x.squared().plus(1).plus(x.times(3)).minus(x);
    Loop loop =
        new LoopBuilder()
            .sum(0, value)
            .reduce(1, Loop.Fold.MAX, value.apply(Op.ABS).apply(Op.MAX, x.negate()))
            .over(0, POINTS + 3);
    try (Engine engine = new ScalarBackend().open(1)) {
      Pass pass = engine.compile(List.of(new Step.Sweep(List.of(loop))));
      Vector[] arrays = {engine.allocate(POINTS + 3)};
      for (int calls : CALLS) {
        for (int call = 0; call < calls; call++) {
          pass.run(arrays, new double[2]);
        }
        LockSupport.parkNanos(PAUSE_NANOS);
      }
    }
  }
}
