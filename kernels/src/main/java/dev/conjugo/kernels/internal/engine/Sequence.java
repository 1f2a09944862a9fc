package dev.conjugo.kernels.internal.engine;

/**
 * Calls that run one after another with no word from the host, so that a device never waits for it.
 * A call reads only such registers as earlier calls have reduced into the same array. The caller
 * sees none of them.
 */
public interface Sequence {
  void run();

  /** Releases it before the engine closes, and before its passes and vectors are. */
  default void free() {}
}
