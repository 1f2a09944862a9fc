package dev.conjugo.cpu.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.host.Body;
import dev.conjugo.kernels.internal.host.HostEngine;
import dev.conjugo.kernels.internal.host.Kernel;
import dev.conjugo.kernels.internal.host.LoopCompiler;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.threads.Workers;
import java.util.ArrayDeque;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The choice between interpreter and vector code, by a clock that the test moves. */
class FallbackTest {
  private static final int LANES = VectorRuntime.lanes();

  /** One chunk, and just long enough that every run is timed. */
  private static final int POINTS = 8000;

  /** The interpreter's time for half a chunk, and so half of what a whole one is allowed. */
  private static final long HALF_CHUNK_NANOS = 100_000;

  private static final long FAST = 1;
  private static final long SLOW = 100 * HALF_CHUNK_NANOS;

  /** What each reading of the clock adds to it: first those listed, then always the same. */
  private final ArrayDeque<Long> firstSteps = new ArrayDeque<>();

  private long step;
  private long now;
  private TieredKernel kernel;

  private final Engine engine =
      new HostEngine(
          "test",
          Workers.CALLER,
          new LoopCompiler() {

            @Override
            public Kernel compile(Body body) {
              kernel =
                  new TieredKernel(
                      body, LANES, () -> now += firstSteps.isEmpty() ? step : firstSteps.pop());
              return (arguments, from, to, scratch) -> {
                kernel.generate(arguments);
                kernel.run(arguments, from, to, scratch);
              };
            }
          });

  private final Vector counts = engine.allocate(POINTS);
  private final Pass increment =
      engine.compile(
          List.of(
              new Step.Sweep(
                  List.of(
                      new LoopBuilder()
                          .store(0, 0, new Graph().load(0, 0).plus(1))
                          .over(0, counts.length())))));
  private int runs;

  @Test
  void vectorCodeThatLosesItsTrialsIsNotUsed() {
    for (int count = 0; count < 5; count++) {
      trial(SLOW);
      assertThat(kernel.isProven()).isFalse();
    }
  }

  @Test
  void vectorCodeThatTurnsSlowGoesBackOnTrial() {
    trial(FAST);
    chunks(3, SLOW);
    assertThat(kernel.isProven()).isTrue();
    chunks(1, SLOW);
    assertThat(kernel.isProven()).isFalse();
    trial(FAST);
    assertThat(kernel.isProven()).isTrue();
  }

  @Test
  void slowChunksNowAndThenAreForgiven() {
    trial(FAST);
    for (int count = 0; count < 5; count++) {
      chunks(3, SLOW);
      chunks(1, FAST);
      assertThat(kernel.isProven()).isTrue();
    }
  }

  /** After a long pause, the interpreter takes its usual time and each vector stretch this long. */
  private void trial(long nanos) {
    firstSteps.addAll(List.of(1_000_000_000L, 0L, HALF_CHUNK_NANOS));
    chunks(1, nanos);
  }

  /** Whichever code runs, it must visit each point once. */
  private void chunks(int count, long nanos) {
    step = nanos;
    for (int chunk = 0; chunk < count; chunk++) {
      increment.run(new Vector[] {counts}, new double[0]);
      assertThat(engine.fetch(counts)).containsOnly(++runs);
    }
  }
}
