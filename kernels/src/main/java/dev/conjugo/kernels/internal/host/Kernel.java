package dev.conjugo.kernels.internal.host;

/** The code of a {@link Body}. Any number of threads may run it, each with its own scratch. */
public interface Kernel {
  /**
   * Runs the body for k from {@code from} up to {@code to}. With L for {@link Scratch#LANES}, the
   * value of sum r at k is added to {@code scratch.lanes[r * L + (k - from) % L]}, in the order of
   * k. A maximum may go to any of its lanes.
   */
  void run(Arguments arguments, int from, int to, Scratch scratch);
}
