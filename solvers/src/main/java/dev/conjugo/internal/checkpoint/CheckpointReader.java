package dev.conjugo.internal.checkpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.conjugo.CheckpointException;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Reads a checkpoint, believing nothing in it before its length and checksum are found right. */
public final class CheckpointReader implements AutoCloseable {
  private final Path path;
  private final RandomAccessFile file;
  private final ByteBuffer block = ByteBuffer.allocate(Header.BLOCK);

  /** The bytes that remain before the checksum. */
  private long left;

  public CheckpointReader(Path path) {
    this.path = path;
    if (!Files.exists(path)) {
      throw refusal("does not exist");
    }
    try {
      file = new RandomAccessFile(path.toFile(), "r");
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  /** Verifies the whole file, then reads its header. */
  public Header header() {
    try {
      verify();
    } catch (IOException e) {
      throw unreadable(e);
    }
    long n = next(Long.BYTES).getLong(0);
    if (n < 1 || n > Math.min(Integer.MAX_VALUE, left / Double.BYTES)) {
      throw refusal("is corrupt: it cannot hold " + n + " variables");
    }
    return new Header((int) n, text(), text());
  }

  /** The point, which follows the header. */
  public double[] x(BoundObjective target) {
    double[] x = new double[target.size()];
    fill(x);
    return x;
  }

  /** Restores the state, which follows the point, by way of an array of n. */
  public void restore(Workspace workspace, double[] values, Consumer<Archive> state) {
    state.accept(
        new Archive() {
          @Override
          public long count(long value) {
            return next(Long.BYTES).getLong(0);
          }

          @Override
          public void vector(Vector vector) {
            fill(values);
            workspace.write(values, vector);
          }

          @Override
          public void entries(Vector entries) {
            fill(workspace.engine().stage(entries));
            workspace.engine().publish(entries);
          }
        });
    if (left != 0) {
      throw refusal("is corrupt: it holds more than this method saves");
    }
  }

  public CheckpointException refusal(String reason) {
    return refusal(reason, null);
  }

  private CheckpointException refusal(String reason, @Nullable Throwable cause) {
    String message = "Checkpoint " + path + " " + reason + ".";
    return cause == null
        ? new CheckpointException(message)
        : new CheckpointException(message, cause);
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  private void verify() throws IOException {
    long length = file.length();
    if (length >= Long.BYTES && file.readLong() != Header.MAGIC) {
      throw refusal("is not a Conjugo checkpoint, or is corrupt at its start");
    }
    if (length < Header.PREAMBLE + Integer.BYTES) {
      throw refusal("is truncated: it has only " + length + " bytes");
    }
    int version = file.readInt();
    if (version != Header.VERSION) {
      throw refusal("is corrupt or of a later release: its format is version " + version);
    }
    long written = file.readLong();
    if (length != written) {
      String fault = length < written ? "truncated" : "corrupt";
      throw refusal("is %s: it has %s bytes of %s".formatted(fault, length, written));
    }
    long body = length - Header.PREAMBLE - Integer.BYTES;
    var sum = new CRC32C();
    left = body;
    while (left > 0) {
      int count = (int) Math.min(Header.BLOCK, left);
      sum.update(next(count).array(), 0, count);
    }
    if (file.readInt() != (int) sum.getValue()) {
      throw refusal("is corrupt: its checksum is wrong");
    }
    file.seek(Header.PREAMBLE);
    left = body;
  }

  private String text() {
    long length = next(Long.BYTES).getLong(0);
    if (length < 0 || length > Header.BLOCK) {
      throw refusal("is corrupt: a name in it has " + length + " bytes");
    }
    return new String(next((int) length).array(), 0, (int) length, UTF_8);
  }

  private void fill(double[] numbers) {
    for (int from = 0; from < numbers.length; ) {
      int count = Math.min(Header.BLOCK / Double.BYTES, numbers.length - from);
      next(count * Double.BYTES).asDoubleBuffer().get(numbers, from, count);
      from += count;
    }
  }

  private ByteBuffer next(int bytes) {
    if (bytes > left) {
      throw refusal("is corrupt: it holds less than this method saves");
    }
    try {
      file.readFully(block.array(), 0, bytes);
    } catch (IOException e) {
      throw unreadable(e);
    }
    left -= bytes;
    return block;
  }

  private CheckpointException unreadable(IOException cause) {
    return refusal("cannot be read: " + cause.getMessage(), cause);
  }
}
