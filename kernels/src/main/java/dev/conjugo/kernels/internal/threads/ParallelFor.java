package dev.conjugo.kernels.internal.threads;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@link Workers#run}. Each worker starts on its own share of the pieces, which keeps
 * the same data in the same core's cache from pass to pass, and then helps with the other shares.
 * The caller is worker 0 and can do everything alone, so it never waits for a thread to come free.
 */
final class ParallelFor {
  /** Ints from one worker's state to the next, so that each has its own cache lines. */
  private static final int STRIDE = 32;

  private static final int CURSOR = 16;
  private static final int TAKEN = 17;
  private static final int CLOSED = Integer.MIN_VALUE;

  private final Thread caller = Thread.currentThread();
  private final Workers.Work task;
  private final int count;
  private final int workerCount;
  private final AtomicIntegerArray state;

  /** The number of helpers at work, plus CLOSED once no more may join. */
  private final AtomicInteger helpers = new AtomicInteger();

  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  ParallelFor(Workers.Work task, int count, int workerCount) {
    this.task = task;
    this.count = count;
    this.workerCount = workerCount;
    this.state = new AtomicIntegerArray(workerCount * STRIDE);
  }

  boolean needsHelp() {
    for (int worker = 1; worker < workerCount; worker++) {
      if (state.get(worker * STRIDE + TAKEN) == 0) {
        return true;
      }
    }
    return false;
  }

  /** Joins under a free worker number, the preferred one if possible. False if there was none. */
  boolean help(int preferred) {
    for (int i = 0; i < workerCount - 1; i++) {
      int worker = 1 + (preferred + i) % (workerCount - 1);
      int taken = worker * STRIDE + TAKEN;
      if (state.get(taken) == 0 && state.compareAndSet(taken, 0, 1)) {
        if (helpers.getAndIncrement() >= 0) {
          work(worker);
        }
        if (helpers.decrementAndGet() == CLOSED) {
          LockSupport.unpark(caller);
        }
        return true;
      }
    }
    return false;
  }

  void work(int worker) {
    try {
      for (int i = 0; i < workerCount; i++) {
        int share = (worker + i) % workerCount;
        int first = (int) ((long) share * count / workerCount);
        int size = (int) ((share + 1L) * count / workerCount) - first;
        while (failure.get() == null) {
          int next = state.getAndIncrement(share * STRIDE + CURSOR);
          if (next >= size) {
            break;
          }
          task.run(first + next, worker);
        }
      }
    } catch (Throwable thrown) {
      failure.compareAndSet(null, thrown);
    }
  }

  /**
   * Waits for the helpers, leaving the caller's interrupt flag as it is, and rethrows a failure.
   */
  void finish() {
    if (helpers.addAndGet(CLOSED) != CLOSED) {
      long start = System.nanoTime();
      boolean interrupted = false;
      while (helpers.get() != CLOSED) {
        if (System.nanoTime() - start < ThreadPool.SPIN_NANOS) {
          Thread.onSpinWait();
        } else {
          interrupted |= Thread.interrupted();
          LockSupport.park(this);
        }
      }
      if (interrupted) {
        caller.interrupt();
      }
    }
    Throwable thrown = failure.get();
    if (thrown != null) {
      ParallelFor.<RuntimeException>rethrow(thrown);
    }
  }

  // Callbacks written in other JVM languages can throw checked exceptions.
  @SuppressWarnings("unchecked")
  private static <T extends Throwable> void rethrow(Throwable thrown) throws T {
    throw (T) thrown;
  }
}
