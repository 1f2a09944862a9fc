package dev.conjugo.data.internal.input;

/** How much a file may ask for. */
public final class Limits {
  /** The longest array that every JVM allows. */
  public static final int MOST_VALUES = Integer.MAX_VALUE - 8;

  private Limits() {}

  /** Guards the heap against a size that a file claims, but does not back with as many bytes. */
  public static void requireHeap(long bytes, String place, String what) {
    long heap = Runtime.getRuntime().maxMemory();
    // No solve fits beside one array that fills a quarter of the heap with next to nothing.
    if (bytes > heap / 4) {
      throw new FileException(
          place,
          "%s would take %s MB, too much of a Java heap of %s MB; correct the size or raise -Xmx"
              .formatted(what, bytes >> 20, heap >> 20));
    }
  }
}
