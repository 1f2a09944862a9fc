package dev.conjugo.cli.internal.selftest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.conjugo.cli.internal.output.OutputFile;
import dev.conjugo.selftest.internal.Transcript;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a self-test, on the screen and perhaps in a file. Each is on the disk before the
 * test goes on, and until the next one the file ends with the name of the work under way.
 */
public final class Report implements Transcript, AutoCloseable {
  /** Work is planned to fit this share of the limit, since its length is only foreseen. */
  private static final double PLANNED = 0.9;

  private final PrintWriter screen;
  private final @Nullable RandomAccessFile file;
  private final Duration limit;
  private final long start = System.nanoTime();
  private long written;
  private int failures;

  public Report(PrintWriter screen, @Nullable Path path, Duration limit) throws IOException {
    this.screen = screen;
    this.limit = limit;
    file =
        path == null ? null : new RandomAccessFile(OutputFile.claim(path).path().toFile(), "rwd");
  }

  @Override
  public void begin(String work) {
    append("under way: " + work);
  }

  @Override
  public void line(String text) {
    screen.println(text);
    screen.flush();
    written += append(text);
  }

  @Override
  public void failure(String text) {
    failures++;
    line("FAILED  " + text);
  }

  /** For the file alone, of what the command tells its user in another way. */
  public void note(String text) {
    written += append(text);
  }

  public int failures() {
    return failures;
  }

  public double seconds() {
    return 1e-9 * (double) (System.nanoTime() - start);
  }

  @Override
  public double secondsLeft() {
    return PLANNED * 1e-3 * (double) limit.toMillis() - seconds();
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }

  private int append(String text) {
    byte[] bytes = (text + System.lineSeparator()).getBytes(UTF_8);
    if (file != null) {
      try {
        file.setLength(written);
        file.seek(written);
        file.write(bytes);
      } catch (IOException e) {
        throw new UncheckedIOException("The report cannot be written: " + e.getMessage(), e);
      }
    }
    return bytes.length;
  }
}
