package dev.conjugo.cli.internal.output;

import dev.conjugo.Observer;
import dev.conjugo.Progress;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.LongConsumer;

/** One line of a terminal, redrawn as a file is read or a solve goes on, and wiped at the end. */
public final class ProgressLine implements Observer, AutoCloseable {
  private static final double SECONDS_BETWEEN_DRAWS = 0.1;
  private static final String WIPE = "\r\033[K";

  /** A line that wrapped in a narrow window could not be wiped. */
  private static final String NO_WRAP = "\033[?7l";

  private static final String WRAP = "\033[?7h";

  private final PrintWriter terminal;
  private final long began = System.nanoTime();
  private double drawnAt = Double.NEGATIVE_INFINITY;

  public ProgressLine(PrintWriter terminal) {
    this.terminal = terminal;
  }

  /** The launcher says whether stderr is one. */
  public static boolean onTerminal() {
    return Boolean.getBoolean("conjugo.terminal");
  }

  @Override
  public void observe(Progress progress) {
    if (progress.seconds() - drawnAt >= SECONDS_BETWEEN_DRAWS) {
      drawnAt = progress.seconds();
      String line =
          String.format(
              Locale.ROOT,
              "iteration %-7d f %-18.10e gradient %-10.2e %.1f s",
              progress.iteration(),
              progress.f(),
              progress.gradientNorm(),
              drawnAt);
      draw(line);
    }
  }

  /** Takes the bytes of this file that have been read. A quick read shows nothing. */
  public LongConsumer reading(Path file) {
    long size = file.toFile().length();
    String name = String.valueOf(file.getFileName()).replaceAll("\\p{Cntrl}", "?");
    return bytes -> {
      double seconds = (System.nanoTime() - began) / 1e9;
      if (seconds - Math.max(0, drawnAt) >= SECONDS_BETWEEN_DRAWS) {
        drawnAt = seconds;
        // A pipe has no size.
        draw(
            "reading %s: %s%s MB"
                .formatted(name, bytes >> 20, size < bytes ? "" : " of " + (size >> 20)));
      }
    };
  }

  private void draw(String line) {
    terminal.print(WIPE + NO_WRAP + line + WRAP);
    terminal.flush();
  }

  @Override
  public void close() {
    if (drawnAt >= 0) {
      terminal.print(WIPE);
      terminal.flush();
    }
  }
}
