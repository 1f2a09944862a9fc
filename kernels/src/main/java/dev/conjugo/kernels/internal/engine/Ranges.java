package dev.conjugo.kernels.internal.engine;

import dev.conjugo.kernels.internal.threads.StopCheck;
import java.util.Objects;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/**
 * Shares a range among an engine's host threads, for work whose result does not depend on the cuts.
 */
public final class Ranges {
  /** Between two looks at the time limit. */
  private static final int MOST_WORK = 1 << 23;

  private static final int LEAST_WORK = 1 << 14;
  private static final int PARTS_PER_THREAD = 4;

  /** Work on the numbers from one up to another. */
  public interface Work {
    void run(int from, int to);
  }

  private Ranges() {}

  /** Takes about how many operations the whole is. */
  public static void run(Engine engine, int count, long operations, Work work) {
    run(engine, count, operations, () -> work);
  }

  /**
   * The same for work that has memory of its own, and so serves one thread at a time. No part is
   * empty.
   */
  public static void run(Engine engine, int count, long operations, Supplier<Work> works) {
    int each =
        (int)
            Math.max(
                1, Math.min((long) PARTS_PER_THREAD * engine.threads(), operations / LEAST_WORK));
    long rounds = 1 + operations / MOST_WORK / each;
    var idle = new ConcurrentLinkedQueue<Work>();
    for (long round = 0; round < rounds; round++) {
      long first = round * each;
      engine.parallel(
          each,
          part -> {
            int from = (int) ((first + part) * count / (rounds * each));
            int to = (int) ((first + part + 1) * count / (rounds * each));
            if (from < to) {
              Work work = Objects.requireNonNullElseGet(idle.poll(), works);
              work.run(from, to);
              idle.add(work);
            }
          });
      StopCheck.count(operations / rounds / 100);
    }
  }

  /**
   * Works on each number by itself. The JIT then compiles that work once and early, where it would
   * compile a long loop around it several times.
   */
  public static void forEach(Engine engine, int count, long operations, IntConsumer work) {
    forEach(engine, count, operations, () -> work);
  }

  public static void forEach(
      Engine engine, int count, long operations, Supplier<IntConsumer> works) {
    run(
        engine,
        count,
        operations,
        () -> {
          IntConsumer work = works.get();
          return (from, to) -> {
            for (int k = from; k != to; k++) {
              work.accept(k);
            }
          };
        });
  }
}
