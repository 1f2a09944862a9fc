package dev.conjugo.cli.internal.output;

import dev.conjugo.Observer;
import dev.conjugo.Progress;
import java.io.PrintWriter;
import java.util.Locale;

/** One line of a terminal, redrawn as the solve goes on and wiped at its end. */
public final class ProgressLine implements Observer, AutoCloseable {
  private static final double SECONDS_BETWEEN_DRAWS = 0.1;
  private static final String WIPE = "\r\033[K";

  /** A line that wrapped in a narrow window could not be wiped. */
  private static final String NO_WRAP = "\033[?7l";

  private static final String WRAP = "\033[?7h";

  private final PrintWriter terminal;
  private double drawnAt = Double.NEGATIVE_INFINITY;

  public ProgressLine(PrintWriter terminal) {
    this.terminal = terminal;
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
      terminal.print(WIPE + NO_WRAP + line + WRAP);
      terminal.flush();
    }
  }

  @Override
  public void close() {
    if (drawnAt >= 0) {
      terminal.print(WIPE);
      terminal.flush();
    }
  }
}
