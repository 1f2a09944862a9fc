package dev.conjugo.bench.internal.suite;

import dev.conjugo.bench.internal.problem.Workload;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/**
 * The fused passes, on a problem of each structure. Each returns sums to the host, so that on a
 * device it has ended when it returns.
 */
@SuppressWarnings("NullAway.Init")
public class Passes extends EngineSuite {
  /** So short that x stays where it started, however many steps are taken. */
  static final double STEP = 1e-30;

  static final int ELEMENTS = 10_000_000;

  /** Pairs, diagonal, quads, chain, arrow, offsets, grid, global sums, prefix sums, general. */
  @Param({
    "ext-rosenbrock",
    "raydan-2",
    "ext-powell",
    "engval1",
    "liarwhd",
    "dixmaana",
    "typed-grid",
    "ext-qp1",
    "staircase-1",
    "typed-scatter"
  })
  public String problem;

  private Engine engine;
  private Workspace workspace;
  private int calls;
  private double step = STEP;

  @Setup
  public void open(BenchmarkParams params) {
    Workload workload = Workload.of(problem, size());
    engine = openEngine();
    workspace = workload.bind().open(engine, workload.start());
    workspace.evaluate();
    workspace.setDirection(new double[] {-1}, List.of(workspace.g()), 0);
    calls = workload.batch(ELEMENTS);
    var work = new Work();
    String name = params.getBenchmark();
    warmUp(
        () -> {},
        name.endsWith("gradient")
            ? () -> gradient(work)
            : name.endsWith("probe") ? () -> probe(work) : () -> advance(work));
  }

  /** Value and gradient: reads x and writes g. */
  @Benchmark
  public double gradient(Work work) {
    work.passes(calls, 2, warm);
    double sum = 0;
    for (int call = 0; call < calls; call++) {
      sum += workspace.valueAndGradient();
    }
    return sum;
  }

  /** A trial of the line search: reads x, d and g. */
  @Benchmark
  public double probe(Work work) {
    work.passes(calls, 3, warm);
    double sum = 0;
    for (int call = 0; call < calls; call++) {
      step = -step; // A workspace remembers its last probe.
      sum += workspace.probe(step).f();
    }
    return sum;
  }

  /** The least that a CG iteration costs, one probe and a commit: reads and writes x, d and g. */
  @Benchmark
  public double advance(Work work) {
    work.passes(calls, 6, warm);
    double sum = 0;
    for (int call = 0; call < calls; call++) {
      sum += workspace.probe(STEP).f();
      sum += workspace.advance(STEP, 1, 0.5, STEP).gd();
    }
    return sum;
  }

  @TearDown
  public void close() {
    engine.close();
  }
}
