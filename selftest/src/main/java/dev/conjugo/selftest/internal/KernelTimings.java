package dev.conjugo.selftest.internal;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Engine;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/** The time of each kind of kernel, beside that of the machine's own copy. */
public final class KernelTimings {
  private static final int LEAST = 100_000;
  private static final double SECONDS_EACH = 0.3;

  /**
   * The whole table takes about as long as this many fused passes, unless it has time to repeat.
   */
  private static final int PASSES = 200;

  private KernelTimings() {}

  /** The largest power of ten, up to a limit, at which the table takes a part of the time left. */
  public static int sizeFor(Engine engine, int most, Transcript out) {
    double seconds =
        new Stopwatch(engine, SECONDS_EACH).warm(TimedWork.fusedPass(engine, LEAST).run());
    int n = most;
    while (n > LEAST && PASSES * seconds * n / LEAST > out.secondsLeft() / 4) {
      n /= 10;
    }
    return n;
  }

  /** Has a column of times for each of one or two kinds of engine. The shares are of the first. */
  public static void write(List<Supplier<Engine>> engines, int n, Transcript out) {
    out.line("");
    out.line("Kernels at n = %d, in the fastest batch. GB/s counts each array once", n);
    out.line(
        "%-30s %10s %8s %8s%s",
        "kernel", "ms", "GB/s", "of copy", engines.size() > 1 ? "  ms, other launch bounds" : "");
    double copy = Double.NaN;
    for (var kind : TimedWork.kinds().entrySet()) {
      if (out.secondsLeft() <= 0) {
        out.line("%-30s left out for lack of time", kind.getKey());
        continue;
      }
      out.begin(kind.getKey());
      try {
        List<Timing> timings =
            engines.stream().map(each -> time(kind.getValue(), each, n)).toList();
        Timing first = timings.get(0);
        double bandwidth = first.bytes / first.seconds;
        copy = kind.getKey().equals("copy") ? bandwidth : copy;
        String other =
            timings.size() > 1
                ? String.format(Locale.ROOT, " %24.4f", 1e3 * timings.get(1).seconds)
                : "";
        out.line(
            "%-30s %10.4f %8.2f %7.0f%%%s",
            kind.getKey(), 1e3 * first.seconds, bandwidth / 1e9, 100 * bandwidth / copy, other);
      } catch (BackendException failure) {
        out.failure(kind.getKey() + ": " + failure.getMessage());
      }
    }
  }

  private record Timing(double seconds, double bytes) {}

  private static Timing time(TimedWork.Kind kind, Supplier<Engine> engines, int n) {
    try (Engine engine = engines.get()) {
      TimedWork work = kind.on(engine, n);
      return new Timing(new Stopwatch(engine, SECONDS_EACH).warm(work.run()), work.bytes());
    }
  }
}
