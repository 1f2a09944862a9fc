package dev.conjugo.bench.internal.suite;

import dev.conjugo.bench.internal.peer.CObjective;
import dev.conjugo.bench.internal.problem.Workload;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** The same work as {@link Passes#gradient}, in vectorised C on one thread. */
@SuppressWarnings("NullAway.Init")
public class PeerPasses extends Suite {
  @Param("ext-rosenbrock")
  public String problem;

  private CObjective objective;
  private int calls;

  @Setup
  public void open() {
    Workload workload = Workload.of(problem, size());
    objective = new CObjective(workload, workload.start());
    calls = workload.batch(Passes.ELEMENTS);
  }

  @Benchmark
  public double gradient(Work work) {
    work.passes(calls, 2, true);
    return objective.evaluate(calls);
  }

  @TearDown
  public void close() {
    objective.close();
  }
}
