package dev.conjugo.kernels.internal.threads;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The helper threads that all open engines share. They start when a loop first needs them, and have
 * ended by the time that the last lease is closed.
 */
public final class ThreadPool {
  /** Long enough to bridge the gap between two passes of a solve. */
  static final long SPIN_NANOS = 50_000;

  /** The cost that pays for one more thread: some 5 microseconds of vector code. */
  private static final long COST_PER_WORKER = 400_000;

  /**
   * The cost that pays for the second. On two Zen 3 cores, solves of chains and grids at n = 20,000
   * and 40,000 then take 0.55 to 1.1 of their time with four times this.
   */
  private static final long COST_FOR_TWO = 200_000;

  private static final int MAX_THREADS = 1024;

  private static @Nullable ThreadPool shared;

  private final List<ParallelFor> loops = new CopyOnWriteArrayList<>();
  private final List<Helper> helpers = new CopyOnWriteArrayList<>();
  private int leases;
  private volatile boolean stopped;

  private ThreadPool() {}

  /** Workers of at most this many threads, the caller included. Close them once. */
  public static Workers lease(int threads) {
    return threads == 1 ? Workers.CALLER : new Lease(acquire(), Math.min(threads, MAX_THREADS));
  }

  private static synchronized ThreadPool acquire() {
    if (shared == null) {
      shared = new ThreadPool();
    }
    shared.leases++;
    return shared;
  }

  private void release() {
    synchronized (ThreadPool.class) {
      if (--leases > 0) {
        return;
      }
      shared = null;
    }
    stopped = true;
    for (Helper helper : helpers) {
      LockSupport.unpark(helper.thread);
    }
    for (Helper helper : helpers) {
      Threads.join(helper.thread);
    }
  }

  private void run(ParallelFor loop, int wanted) {
    if (helpers.size() < wanted) {
      startHelpers(wanted);
    }
    loops.add(loop);
    int found = 0;
    for (int i = 0; i < helpers.size() && found < wanted; i++) {
      found += helpers.get(i).wake() ? 1 : 0;
    }
    loop.work(0);
    loops.remove(loop);
    loop.finish();
  }

  private synchronized void startHelpers(int wanted) {
    while (helpers.size() < wanted) {
      var helper = new Helper(helpers.size());
      helper.thread.start();
      helpers.add(helper);
    }
  }

  private record Lease(ThreadPool pool, int threads) implements Workers {
    @Override
    public void run(int count, long cost, Work task) {
      long paying = cost < COST_FOR_TWO ? 1 : Math.max(2, cost / COST_PER_WORKER);
      int workerCount = (int) Math.min(Math.min(threads, count), paying);
      if (workerCount <= 1) {
        CALLER.run(count, cost, task);
      } else {
        pool.run(new ParallelFor(task, count, workerCount), workerCount - 1);
      }
    }

    @Override
    public void close() {
      pool.release();
    }
  }

  private final class Helper implements Runnable {
    private final int number;
    private final Thread thread;

    /** Set while it has no loop; whoever clears it wakes it. */
    private final AtomicBoolean idle = new AtomicBoolean();

    Helper(int number) {
      this.number = number;
      this.thread = Threads.daemon("conjugo-worker-".concat(Integer.toString(number + 1)), this);
    }

    boolean wake() {
      if (!idle.compareAndSet(true, false)) {
        return false;
      }
      LockSupport.unpark(thread);
      return true;
    }

    @Override
    public void run() {
      while (!stopped) {
        if (!help()) {
          idle.set(true);
          // A loop posted just before the flag was set has woken nobody.
          if (!needsHelp()) {
            await();
          }
          idle.set(false);
        }
      }
    }

    private boolean help() {
      for (ParallelFor loop : loops) {
        if (loop.help(number)) {
          return true;
        }
      }
      return false;
    }

    private boolean needsHelp() {
      for (ParallelFor loop : loops) {
        if (loop.needsHelp()) {
          return true;
        }
      }
      return false;
    }

    private void await() {
      long start = System.nanoTime();
      while (idle.get() && !stopped) {
        if (System.nanoTime() - start < SPIN_NANOS) {
          Thread.onSpinWait();
        } else {
          // A task may have left the flag set, and park would then return at once.
          Thread.interrupted();
          LockSupport.park(this);
        }
      }
    }
  }
}
