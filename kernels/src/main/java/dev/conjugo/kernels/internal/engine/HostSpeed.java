package dev.conjugo.kernels.internal.engine;

/** A model of the host's speed, for comparing it with a device. It is generous to the host. */
public final class HostSpeed {
  /** The bytes and the operations of a thread in a second, and the bytes of all. */
  private static final double THREAD_BANDWIDTH = 2e10;

  private static final double THREAD_OPERATIONS = 2e10;
  private static final double MOST_BANDWIDTH = 4e11;

  private HostSpeed() {}

  public static double seconds(Cost cost, int threads) {
    return Math.max(
        cost.bytes() / Math.min(MOST_BANDWIDTH, threads * THREAD_BANDWIDTH),
        cost.operations() / (threads * THREAD_OPERATIONS));
  }
}
