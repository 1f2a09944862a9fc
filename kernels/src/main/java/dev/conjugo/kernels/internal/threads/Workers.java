package dev.conjugo.kernels.internal.threads;

import java.util.function.IntConsumer;

/** The threads that one engine works on. The caller is one of them. */
public interface Workers {
  /** The calling thread alone. */
  Workers CALLER =
      new Workers() {
        @Override
        public int threads() {
          return 1;
        }

        @Override
        public void run(int count, long cost, Work task) {
          for (int index = 0; index < count; index++) {
            task.run(index, 0);
          }
        }
      };

  /** Independent pieces of work, known by their numbers. */
  interface Work {
    /** Runs a piece. The worker is below {@link #threads}, and runs one piece at a time. */
    void run(int index, int worker);
  }

  int threads();

  /**
   * Runs pieces 0 to count - 1, waits for all that started, and rethrows what one of them threw.
   *
   * @param cost roughly the additions that would take as long as all the pieces, by which to judge
   *     how many threads pay
   */
  void run(int count, long cost, Work task);

  /** The same, on every thread, for pieces whose cost is not known. */
  default void parallel(int count, IntConsumer task) {
    run(count, Long.MAX_VALUE, (index, worker) -> task.accept(index));
  }

  /** Gives up the threads. */
  default void close() {}
}
