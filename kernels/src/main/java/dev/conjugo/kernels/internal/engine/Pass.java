package dev.conjugo.kernels.internal.engine;

/** Compiled steps, ready to run any number of times without allocating by size. */
public interface Pass {
  /**
   * Runs the steps to their end, whether or not the thread is interrupted.
   *
   * @param arrays the vector for each array slot; slots that the steps do not use are ignored
   * @param registers the scalars going in, and on return the reductions too
   */
  void run(Vector[] arrays, double[] registers);

  /**
   * The same, but its reductions may reach the registers only with the next {@link #run} of any
   * pass on this engine. So a device is spared a wait.
   */
  default void start(Vector[] arrays, double[] registers) {
    run(arrays, registers);
  }

  /** Releases, before the engine closes, what no other pass needs. It must not run again. */
  default void free() {}
}
