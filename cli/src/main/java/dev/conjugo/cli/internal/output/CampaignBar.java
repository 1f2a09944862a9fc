package dev.conjugo.cli.internal.output;

import dev.conjugo.compare.Campaign;
import dev.conjugo.compare.Run;
import java.io.PrintWriter;
import java.time.Duration;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A campaign's progress: redrawn in place on a terminal, and a line now and then in a log. */
public final class CampaignBar implements Campaign.Listener, AutoCloseable {
  private static final int WIDTH = 79;
  private static final int PROBLEM_WIDTH = 20;

  private final PrintWriter err;
  private final boolean terminal;
  private @Nullable ProgressBar bar;
  private int made;
  private String drawn = "";

  public CampaignBar(PrintWriter err, boolean terminal) {
    this.err = err;
    this.terminal = terminal;
  }

  @Override
  public void finished(Run run, int done, int total) {
    made++;
    if (bar == null) {
      bar =
          new ProgressBarBuilder()
              .setTaskName("runs")
              .setInitialMax(total)
              .startsFrom(done, Duration.ZERO)
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(terminal ? 200 : 10_000)
              .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH))
              .build();
    }
    String problem = (run.problem() + " ".repeat(PROBLEM_WIDTH)).substring(0, PROBLEM_WIDTH);
    bar.stepTo(done).setExtraMessage(problem);
  }

  /** The runs made, as opposed to resumed. */
  public int made() {
    return made;
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      if (terminal) {
        err.println();
      }
    }
  }

  private synchronized void draw(String line) {
    if (!line.equals(drawn)) {
      drawn = line;
      err.append(terminal ? "\r" + line : line.stripTrailing() + System.lineSeparator()).flush();
    }
  }
}
