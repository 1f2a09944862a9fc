package dev.conjugo.bench.internal.suite;

import dev.conjugo.bench.internal.problem.HeadlineProblem;
import dev.conjugo.bench.internal.problem.Workload;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.infra.Blackhole;

/** The same pass as {@link Passes#probe}, in scalar Java on one thread. */
@SuppressWarnings("NullAway.Init")
public class HandWritten extends Suite {
  private static final int REHEARSALS = 20_000;
  private static final int REHEARSAL_SIZE = 200;

  @Param({"ext-rosenbrock", "ext-beale", "engval1", "raydan-2"})
  public String problem;

  private ScalarProbes.Probe loop;
  private double[] x;
  private double[] g;
  private double[] d;
  private int calls;

  @Setup
  public void open() {
    loop = ScalarProbes.of(problem);
    Workload workload = Workload.of(problem, size());
    x = workload.start();
    g = new double[x.length];
    HeadlineProblem.of(problem).evaluate(x, g);
    d = Arrays.stream(g).map(entry -> -entry).toArray();
    calls = workload.batch(Passes.ELEMENTS);
    // Many short calls get the whole method compiled, which long ones leave to slower OSR code.
    double[] head = Arrays.copyOf(x, Math.min(REHEARSAL_SIZE, x.length));
    for (int call = 0; call < REHEARSALS; call++) {
      loop.at(Passes.STEP, head, d, g);
    }
  }

  @Benchmark
  public void probe(Work work, Blackhole sink) {
    work.passes(calls, 3, true);
    for (int call = 0; call < calls; call++) {
      sink.consume(loop.at(Passes.STEP, x, d, g));
    }
  }
}
