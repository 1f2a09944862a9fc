package dev.conjugo.kernels.internal.threads;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a time limit or a cancellation end long work on the host, such as planning or assembly. The
 * work counts its steps, and every so many the check of its thread runs, which stops it by
 * throwing. So short work is never stopped, and gives the same result under any limit.
 */
public final class StopCheck {
  /** A step takes about a tenth of a microsecond, and ten times that before the JIT has seen it. */
  private static final int STEPS_BETWEEN_CHECKS = 100_000;

  private static final ThreadLocal<@Nullable StopCheck> CURRENT = new ThreadLocal<>();

  private final Runnable check;
  private long steps;

  private StopCheck(Runnable check) {
    this.check = check;
  }

  public static <T extends @Nullable Object> T during(Runnable check, Supplier<T> work) {
    StopCheck outer = CURRENT.get();
    CURRENT.set(new StopCheck(check));
    try {
      return work.get();
    } finally {
      CURRENT.set(outer);
    }
  }

  /** For work that must not be left half done. */
  public static <T extends @Nullable Object> T suspended(Supplier<T> work) {
    return during(() -> {}, work);
  }

  public static void count(long steps) {
    StopCheck current = CURRENT.get();
    if (current != null && (current.steps += steps) >= STEPS_BETWEEN_CHECKS) {
      current.steps = 0;
      current.check.run();
    }
  }

  /** Call in each round of a loop whose rounds are too short to count one by one. */
  public static void inRound(int round) {
    if (round % 1024 == 1023) {
      count(1024);
    }
  }
}
