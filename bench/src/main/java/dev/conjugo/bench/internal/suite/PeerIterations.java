package dev.conjugo.bench.internal.suite;

import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.bench.internal.peer.Liblbfgs;
import dev.conjugo.bench.internal.peer.Peer.Outcome;
import dev.conjugo.bench.internal.problem.Workload;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Iterations of liblbfgs, over the same stretch and under the same rules as {@link Iterations}. */
@Warmup(iterations = 0)
@Measurement(iterations = 3, time = 150, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init")
public class PeerIterations extends Suite {
  @Param("ext-rosenbrock")
  public String problem;

  @Param("" + Liblbfgs.DEFAULT_HISTORY)
  public String history;

  @Param(Iterations.STRETCH)
  public String stretch;

  private Liblbfgs peer;
  private long iterations;

  @Setup
  public void open() {
    peer = new Liblbfgs(Workload.of(problem, size()), Numbers.count("history", history));
    peer.begin(Numbers.count("stretch", stretch));
    iterations = peer.proceed().iterations();
    if (iterations == 0) {
      peer.close();
      throw Unmeasured.fails("It completes no iteration.");
    }
  }

  @Setup(Level.Invocation)
  public void restart() {
    peer.begin(iterations);
  }

  @Benchmark
  public void liblbfgs(Work work) {
    Outcome outcome = peer.proceed();
    work.iterations(outcome.iterations(), outcome.evaluations() - 1, true);
  }

  @TearDown
  public void close() {
    peer.close();
  }
}
