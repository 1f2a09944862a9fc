package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.BackendException;
import java.lang.ref.WeakReference;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;

/** What the Java heap can hold, and what to tell a user when that is too little. */
final class Heap {
  private static final long MB = 1L << 20;
  private static final long GB = 1L << 30;

  /** Room for short-lived objects. */
  private static final long RESERVE = 8 * MB;

  private static final int COLLECTION_ATTEMPTS = 30;
  private static final long RETRY_NANOS = 500_000;

  private Heap() {}

  /** The bytes that are free without a collection. */
  static long free() {
    return Math.max(0, capacity() - used());
  }

  static boolean fits(long bytes) {
    // What is in use may be garbage, and only a collection tells. If the JVM declines to collect,
    // the solve gets the benefit of the doubt.
    return bytes <= free() || (bytes <= capacity() && (!collect() || bytes <= free()));
  }

  static double[] allocate(int length) {
    try {
      return new double[length];
    } catch (OutOfMemoryError e) {
      throw new BackendException(shortage((long) Double.BYTES * length), e);
    }
  }

  /** The message for a solve that needs this many bytes more than it has. */
  static String shortage(long bytes) {
    long limit = Runtime.getRuntime().maxMemory();
    double wanted = 1.25 * ((double) bytes + used()) + 8 * RESERVE;
    String flag =
        wanted < 2 * GB
            ? "-Xmx" + 64 * (long) Math.ceil(wanted / (64 * MB)) + "m"
            : "-Xmx" + (long) Math.ceil(wanted / GB) + "g";
    return String.format(
        Locale.ROOT,
        "This job needs %s of memory, but the Java heap has %s free of %s. Start Java with %s"
            + " (for the conjugo command, set JAVA_OPTS=%s), or use a smaller n.",
        size(bytes),
        size(free()),
        size(limit),
        flag,
        flag);
  }

  /** The most bytes of vectors that an otherwise empty heap could take. */
  private static long capacity() {
    return Runtime.getRuntime().maxMemory() - RESERVE;
  }

  private static long used() {
    Runtime runtime = Runtime.getRuntime();
    return runtime.totalMemory() - runtime.freeMemory();
  }

  /** Asks again, since JDK 17 skips a collection while native code holds an array. */
  private static boolean collect() {
    for (int attempt = 0; attempt < COLLECTION_ATTEMPTS; attempt++) {
      var witness = new WeakReference<>(new Object());
      System.gc();
      if (witness.refersTo(null)) {
        return true;
      }
      LockSupport.parkNanos(RETRY_NANOS);
    }
    return false;
  }

  private static String size(long bytes) {
    return bytes < GB
        ? (bytes + MB - 1) / MB + " MB"
        : String.format(Locale.ROOT, "%.1f GB", (double) bytes / GB);
  }
}
