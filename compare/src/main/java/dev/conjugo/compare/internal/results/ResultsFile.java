package dev.conjugo.compare.internal.results;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A results file, open for one campaign to append to. A line counts once its line break is written,
 * so whatever a kill tore off at the end is dropped. Nothing changes before the first append.
 */
public final class ResultsFile implements Closeable {
  private record Contents(List<ResultRow> rows, long intactBytes) {}

  private final FileChannel channel;
  private final List<ResultRow> rows;
  private long end;

  private ResultsFile(FileChannel channel, Contents contents) {
    this.channel = channel;
    this.rows = contents.rows();
    this.end = contents.intactBytes();
  }

  public static ResultsFile open(Path file) throws IOException {
    FileChannel channel = FileChannel.open(file, CREATE, READ, WRITE);
    try {
      if (!lock(channel)) {
        throw new IOException("Another campaign is writing to " + file);
      }
      return new ResultsFile(channel, read(file, Channels.newInputStream(channel)));
    } catch (IOException | RuntimeException e) {
      channel.close();
      throw e;
    }
  }

  public static List<ResultRow> read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return read(file, in).rows();
    }
  }

  /** What the file held when it was opened. */
  public List<ResultRow> rows() {
    return rows;
  }

  public void append(ResultRow row) throws IOException {
    String header = end == 0 ? ResultRow.HEADER + "\n" : "";
    ByteBuffer bytes = UTF_8.encode(header + row.line() + "\n");
    channel.truncate(end);
    while (bytes.hasRemaining()) {
      end += channel.write(bytes, end);
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private static boolean lock(FileChannel channel) {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException heldByThisJvm) {
      return false;
    } catch (IOException noLocksHere) {
      return true; // Some cluster file systems have none, which is no reason to refuse the work.
    }
  }

  private static Contents read(Path file, InputStream in) throws IOException {
    byte[] head = in.readNBytes(ResultRow.HEADER.length());
    if (!ResultRow.HEADER.startsWith(new String(head, UTF_8))) {
      throw new IOException(file + " is not a results file that this release can read");
    }
    byte[] rest = in.readAllBytes();
    int intact = rest.length;
    while (intact > 0 && rest[intact - 1] != '\n') {
      intact--;
    }
    List<String> lines = new String(rest, 0, intact, UTF_8).lines().toList();
    return new Contents(parse(file, lines), intact == 0 ? 0 : head.length + intact);
  }

  private static List<ResultRow> parse(Path file, List<String> lines) throws IOException {
    List<ResultRow> rows = new ArrayList<>();
    Set<List<Object>> seen = new HashSet<>();
    for (int k = 1; k < lines.size(); k++) {
      if (lines.get(k).isBlank()) {
        continue;
      }
      String cannotUse = "Cannot use line " + (k + 1) + " of " + file + ": ";
      ResultRow row;
      try {
        row = ResultRow.parse(lines.get(k));
      } catch (IllegalArgumentException e) {
        throw new IOException(cannotUse + e.getMessage(), e);
      }
      rows.add(row);
      if (!row.settings().equals(rows.get(0).settings())) {
        throw new IOException(cannotUse + "its settings differ from those of the first run");
      }
      if (!seen.add(List.of(row.run().method(), row.run().instance()))) {
        throw new IOException(cannotUse + "it repeats an earlier run");
      }
    }
    return List.copyOf(rows);
  }
}
