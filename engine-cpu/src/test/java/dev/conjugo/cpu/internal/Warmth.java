package dev.conjugo.cpu.internal;

import com.sun.management.ThreadMXBean;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import dev.conjugo.problems.internal.Problem;
import dev.conjugo.problems.internal.Starts;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Map;

/** Runs work until the JIT has made it vector code. */
final class Warmth {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  /** Only a guard against waiting for ever. */
  private static final long PATIENCE_NANOS = 60_000_000_000L;

  private Warmth() {}

  /**
   * Whether the work, on this thread, comes to need no interpreter and to allocate under a byte for
   * every ten elements. One boxed vector in a loop would take ten bytes an element.
   */
  static boolean settles(int elements, Runnable work) {
    long start = System.nanoTime();
    while (System.nanoTime() - start < PATIENCE_NANOS) {
      long interpreted = TieredKernel.interpretedNanos();
      long allocated = THREADS.getCurrentThreadAllocatedBytes();
      work.run();
      if (TieredKernel.interpretedNanos() == interpreted
          && THREADS.getCurrentThreadAllocatedBytes() - allocated < elements / 10) {
        return true;
      }
    }
    return false;
  }

  /** Whether the passes of a CG iteration on the problem settle. */
  static boolean settles(Problem problem) {
    int n = problem.sizes().atMost(60_000);
    var plan = Planner.plan(Formula.parse(problem.formula()), n, Map.of(), Data.of(problem.data()));
    try (Engine engine = new SimdBackend().open(1)) {
      Workspace workspace =
          new PlannedFormula(plan).open(engine, Starts.perturb(problem.start(n), 0.1));
      workspace.evaluate();
      workspace.setDirection(new double[] {0}, List.of(workspace.x()), 1);
      return settles(
          n,
          () -> {
            workspace.probe(2);
            workspace.advance(2, 0, 0, 1);
          });
    }
  }
}
