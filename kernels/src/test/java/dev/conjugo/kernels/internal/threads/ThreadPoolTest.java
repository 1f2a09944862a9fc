package dev.conjugo.kernels.internal.threads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ThreadPoolTest {
  private static final long HEAVY = Long.MAX_VALUE;

  /** Runs a task on each of the threads at once. */
  private static Set<Thread> gather(Workers workers, Runnable task) {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    var everyone = new Phaser(workers.threads());
    workers.run(
        workers.threads(),
        HEAVY,
        (index, worker) -> {
          threads.add(Thread.currentThread());
          everyone.arriveAndAwaitAdvance();
          task.run();
        });
    return threads;
  }

  @Test
  void everyPieceRunsOnceAndNoWorkerRunsTwoAtOnce() {
    Workers workers = ThreadPool.lease(5);
    for (int count = 0; count < 300; count++) {
      var runs = new AtomicIntegerArray(count);
      var busy = new AtomicIntegerArray(5);
      workers.run(
          count,
          HEAVY,
          (index, worker) -> {
            assertThat(busy.incrementAndGet(worker)).isOne();
            runs.incrementAndGet(index);
            busy.decrementAndGet(worker);
          });
      for (int index = 0; index < count; index++) {
        assertThat(runs.get(index)).isOne();
      }
    }
    workers.close();
  }

  @Test
  void lightWorkStaysOnTheCaller() {
    Workers workers = ThreadPool.lease(4);
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    workers.run(
        20,
        1000,
        (index, worker) -> {
          threads.add(Thread.currentThread());
          LockSupport.parkNanos(1_000_000);
        });
    workers.close();
    assertThat(threads).containsExactly(Thread.currentThread());
  }

  @Test
  void helpersAreSharedParkWhenIdleAndEndWithTheLastLease() throws InterruptedException {
    Workers first = ThreadPool.lease(3);
    Workers second = ThreadPool.lease(3);
    Set<Thread> helpers = gather(first, () -> {});
    first.close();
    assertThat(gather(second, () -> Thread.currentThread().interrupt())).isEqualTo(helpers);
    assertThat(Thread.interrupted()).isTrue();
    helpers.remove(Thread.currentThread());
    for (Thread helper : helpers) {
      while (helper.getState() != Thread.State.WAITING || helper.isInterrupted()) {
        Thread.sleep(1);
      }
    }
    second.close();
    assertThat(helpers).hasSize(2).noneMatch(Thread::isAlive);
  }

  @Test
  void anInterruptedCallerWaitsForTheWorkAndKeepsItsFlag() {
    Workers workers = ThreadPool.lease(3);
    Thread caller = Thread.currentThread();
    var finished = new AtomicInteger();
    caller.interrupt();
    Set<Thread> threads =
        gather(
            workers,
            () -> {
              LockSupport.parkNanos(Thread.currentThread().equals(caller) ? 0 : 20_000_000);
              finished.incrementAndGet();
            });
    assertThat(finished).hasValue(3);
    workers.close();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(threads).filteredOn(Thread::isAlive).containsExactly(caller);
  }

  @Test
  void aHelpersFailureIsRethrownAndThePoolLivesOn() {
    Workers workers = ThreadPool.lease(2);
    Thread caller = Thread.currentThread();
    var failure = new StackOverflowError();
    Runnable failing =
        () -> {
          if (!Thread.currentThread().equals(caller)) {
            throw failure;
          }
        };
    assertThatThrownBy(() -> gather(workers, failing)).isSameAs(failure);
    assertThat(gather(workers, () -> {})).hasSize(2);
    workers.close();
  }

  @Test
  void concurrentAndNestedJobsAllFinish() throws Exception {
    var leaves = new AtomicInteger();
    var callers = new ArrayList<FutureTask<Boolean>>();
    for (int i = 0; i < 6; i++) {
      callers.add(new FutureTask<>(() -> nest(5, leaves), true));
      new Thread(callers.get(i)).start();
    }
    for (FutureTask<Boolean> caller : callers) {
      caller.get();
    }
    assertThat(leaves).hasValue(6 * 1024);
  }

  private static void nest(int depth, AtomicInteger leaves) {
    if (depth == 0) {
      leaves.incrementAndGet();
      return;
    }
    Workers workers = ThreadPool.lease(3);
    workers.run(4, HEAVY, (index, worker) -> nest(depth - 1, leaves));
    workers.close();
  }
}
