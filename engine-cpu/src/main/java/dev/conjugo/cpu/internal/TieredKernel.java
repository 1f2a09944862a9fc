package dev.conjugo.cpu.internal;

import dev.conjugo.kernels.internal.host.Arguments;
import dev.conjugo.kernels.internal.host.Body;
import dev.conjugo.kernels.internal.host.Interpreter;
import dev.conjugo.kernels.internal.host.Kernel;
import dev.conjugo.kernels.internal.host.Scratch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Interprets a body until its vector code has proved faster. Before C2 has compiled it, that code
 * is many times slower than the interpreter. Both fold into the same lanes in the same order, so
 * any stretch of a chunk can go to either: the trials do real work.
 */
final class TieredKernel implements Kernel {
  /** Code is generated once the interpreter has spent about a fifth of what compiling it takes. */
  private static final long NANOS_PER_INSTRUCTION = 500_000;

  /** No loop counts as faster than this, so that many cheap ones do not stay interpreted. */
  private static final long COST_PER_NANOSECOND = 8;

  /** What any kernel takes to compile, in instructions. */
  private static final int OVERHEAD = 20;

  /** Allows a short trial its cache misses and the reading of the clock. */
  private static final long SLACK_NANOS = 3_000;

  private static final long MIN_PAUSE_NANOS = 300_000;
  private static final long MAX_PAUSE_NANOS = 3_000_000;
  private static final int TRIALS_PER_DELAY = 64;
  private static final int SLOW_CHUNKS = 4;

  private static final AtomicLong INTERPRETED_NANOS = new AtomicLong();

  private final Body body;
  private final long cost;
  private final int lanes;
  private final LongSupplier clock;
  private final Interpreter interpreter;
  private final AtomicLong nanosInterpreted = new AtomicLong();
  private final long nanosUntilDue;
  private final AtomicBoolean onTrial = new AtomicBoolean();
  private volatile @Nullable VectorKernel candidate;
  private volatile @Nullable VectorKernel proven;
  private final AtomicInteger slowChunks = new AtomicInteger();
  private volatile double slowNanos = Double.POSITIVE_INFINITY;
  private volatile long nextTrial;

  // These belong to the thread that has set onTrial.
  private double interpreterNanos = Double.POSITIVE_INFINITY;
  private long trials;

  /** The clock gives nanoseconds. */
  TieredKernel(Body body, int lanes, LongSupplier clock) {
    this.clock = clock;
    this.nextTrial = clock.getAsLong();
    this.body = body;
    this.cost = body.cost();
    this.lanes = lanes;
    this.interpreter = new Interpreter(body);
    this.nanosUntilDue = NANOS_PER_INSTRUCTION * (body.code().size() + OVERHEAD);
  }

  /**
   * Whether it is time to {@link #generate}, if time in the interpreter counts so many times less.
   */
  boolean isDue(int discount) {
    return candidate == null && nanosInterpreted.get() >= discount * nanosUntilDue;
  }

  /** Makes the vector code, for arguments with as many entries as these. */
  synchronized VectorKernel generate(Arguments like) {
    if (candidate == null) {
      VectorKernel code = Generator.generate(body, lanes);
      code.rehearse(like, body.reductions().size());
      candidate = code;
    }
    return candidate;
  }

  /** Whether the vector code has won its trial, and not turned slow since. */
  boolean isProven() {
    return proven != null;
  }

  static void countInterpreted(long nanos) {
    INTERPRETED_NANOS.addAndGet(nanos);
  }

  static long interpretedNanos() {
    return INTERPRETED_NANOS.get();
  }

  @Override
  public void run(Arguments arguments, int from, int to, Scratch scratch) {
    run(proven, arguments, from, to, scratch);
  }

  /**
   * Gives the whole rounds of the lanes to this code, if there is any, and the rest to the
   * interpreter.
   */
  void run(@Nullable VectorKernel code, Arguments arguments, int from, int to, Scratch scratch) {
    int whole = to - (to - from) % Scratch.LANES;
    if (whole > from) {
      if (code != null) {
        watch(code, arguments, from, whole, scratch);
      } else {
        interpret(arguments, from, whole, scratch);
      }
    }
    if (whole < to) {
      interpreter.run(arguments, whole, to, scratch);
    }
  }

  /** The JVM may discard compiled code at any time; slow chunks in a row send it back to trials. */
  private void watch(VectorKernel code, Arguments arguments, int from, int to, Scratch scratch) {
    if (!scratch.isDueForTiming(to - from)) {
      code.run(arguments, from, to, scratch);
      return;
    }

    long start = clock.getAsLong();
    code.run(arguments, from, to, scratch);
    if (clock.getAsLong() - start <= slowNanos * (to - from) + SLACK_NANOS) {
      if (slowChunks.get() != 0) {
        slowChunks.set(0);
      }
    } else if (slowChunks.incrementAndGet() >= SLOW_CHUNKS) {
      slowChunks.set(0);
      proven = null;
    }
  }

  private void interpret(Arguments arguments, int from, int to, Scratch scratch) {
    long start = clock.getAsLong();
    VectorKernel code = candidate;
    int done = from;
    if (code != null && start - nextTrial >= 0 && onTrial.compareAndSet(false, true)) {
      try {
        done = trial(code, arguments, from, to, scratch);
      } finally {
        onTrial.set(false);
      }
    }
    interpreter.run(arguments, done, to, scratch);
    long nanos = clock.getAsLong() - start;
    nanosInterpreted.addAndGet(Math.max(nanos, (to - from) * cost / COST_PER_NANOSECOND));
    countInterpreted(nanos);
  }

  /**
   * Times the interpreter on the first half of a range, then the vector code on ever longer
   * stretches of the rest for as long as it keeps up. Returns the first k that is still to do.
   */
  private int trial(VectorKernel code, Arguments arguments, int from, int to, Scratch scratch) {
    int k = from + (to - from) / (2 * Scratch.LANES) * Scratch.LANES;
    long last = clock.getAsLong();
    interpreter.run(arguments, from, k, scratch);
    long start = clock.getAsLong();
    if (k > from) {
      // The best time lately: a thread that was descheduled must not hand the race to cold code.
      interpreterNanos = Math.min(1.05 * interpreterNanos, (double) (start - last) / (k - from));
    }
    last = start;
    for (int stretch = Scratch.LANES; k < to; stretch *= 4) {
      int count = to - k < 2 * stretch ? to - k : stretch;
      code.run(arguments, k, k + count, scratch);
      k += count;
      long nanos = clock.getAsLong() - last;
      last += nanos;
      double allowed = count * interpreterNanos;
      if (k == to && nanos < allowed && Double.isFinite(allowed)) {
        slowNanos = 2 * interpreterNanos;
        proven = code;
      } else if (nanos > allowed + SLACK_NANOS) {
        break;
      }
    }
    code.heat(arguments);
    // Trials take a small share of the time, and a dwindling one if the code never wins.
    long now = clock.getAsLong();
    long pause = Math.max(MIN_PAUSE_NANOS, Math.min(MAX_PAUSE_NANOS, now - start));
    nextTrial = now + pause * (1 + trials++ / TRIALS_PER_DELAY);
    return k;
  }
}
