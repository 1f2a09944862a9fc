package dev.conjugo.bench.internal.suite;

import dev.conjugo.Backend;
import dev.conjugo.bench.internal.peer.Level1Blas;
import dev.conjugo.bench.internal.peer.NativeBlas;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/** dot and axpy on each backend, in OpenBLAS, and as the C loops that stand for the limit. */
@Measurement(iterations = 12, time = 150, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init")
public class Blas extends Suite {
  /** Enough to hide the cost of a message to a C program, or of waiting for a device. */
  private static final int ELEMENTS = 100_000_000;

  @Param({"simd", "scalar", "cuda", "c-loop", "openblas"})
  public String backend;

  @Param({"all", "1"})
  public String threads;

  private Level1Blas vectors;
  private int calls;
  private long axpyCalls;

  @Setup
  public void open(BenchmarkParams params) {
    int count = threadCount(threads);
    vectors =
        switch (backend) {
          case "c-loop" -> NativeBlas.streamLoop(size(), count);
          case "openblas" -> NativeBlas.openBlas(size(), count);
          default -> new BackendBlas(Backend.open(backend, count), size());
        };
    calls = Math.max(1, ELEMENTS / size());
    var work = new Work();
    warmUp(() -> {}, params.getBenchmark().endsWith("dot") ? () -> dot(work) : () -> axpy(work));
  }

  @Benchmark
  public double dot(Work work) {
    work.passes(calls, 2, warm);
    return vectors.dot(calls);
  }

  @Benchmark
  public void axpy(Work work) {
    work.passes(calls, 3, warm);
    vectors.axpy(calls);
    axpyCalls += calls;
  }

  @TearDown
  public void verifyAndClose() {
    try (Level1Blas used = vectors) {
      used.verify(size(), axpyCalls);
    }
  }
}
