package dev.conjugo.bench.internal.suite;

import dev.conjugo.Backend;
import dev.conjugo.CompiledObjective;
import dev.conjugo.Vector;
import dev.conjugo.bench.internal.problem.Workload;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/** A formula's derivatives through the public backend, as a pipeline's own loop calls them. */
@SuppressWarnings("NullAway.Init")
public class CompiledObjectives extends EngineSuite {
  /** The first is kept in two planes, so its vectors are reordered at each call. */
  @Param({"ext-rosenbrock", "engval1", "typed-grid"})
  public String problem;

  private Backend opened;
  private CompiledObjective f;
  private Vector x;
  private Vector result;
  private int calls;

  @Setup
  public void open(BenchmarkParams params) {
    Workload workload = Workload.of(problem, size());
    opened = Backend.open(backend, threadCount(threads));
    f = opened.compile(workload.objective(), size());
    x = opened.vector(workload.start());
    result = opened.zeros(size());
    calls = workload.batch(Passes.ELEMENTS);
    var work = new Work();
    warmUp(
        () -> {},
        params.getBenchmark().endsWith("product") ? () -> product(work) : () -> value(work));
  }

  /** With the gradient. */
  @Benchmark
  public double value(Work work) {
    work.passes(calls, 2, warm);
    double sum = 0;
    for (int call = 0; call < calls; call++) {
      sum += f.valueAndGradient(x, result);
    }
    return sum;
  }

  /** Of the Hessian with a vector. The norm waits for a device to finish. */
  @Benchmark
  public double product(Work work) {
    work.passes(calls, 3, warm);
    for (int call = 0; call < calls; call++) {
      f.hessianProduct(x, x, result);
    }
    return opened.norm2(result);
  }

  @TearDown
  public void close() {
    opened.close();
  }
}
