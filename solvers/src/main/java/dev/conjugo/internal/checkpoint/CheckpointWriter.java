package dev.conjugo.internal.checkpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.conjugo.CheckpointException;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;

/**
 * Replaces one file with checkpoints, each whole or not at all. It uses streams, since an interrupt
 * would close a channel just when the last checkpoint matters most.
 */
public final class CheckpointWriter implements AutoCloseable {
  private static final Set<Path> IN_USE = ConcurrentHashMap.newKeySet();

  private final Path file;
  private final Path draft;
  private double[] values = {};

  /** Claims the file, and refuses one that cannot be written. */
  public CheckpointWriter(Path path) {
    file = path.toAbsolutePath().normalize();
    draft = Path.of(file + ".part");
    if (Files.isDirectory(file)) {
      throw new CheckpointException("Checkpoint " + file + " cannot be written: it is a folder.");
    }
    if (!IN_USE.add(file)) {
      throw new CheckpointException(
          "Checkpoint " + file + " is in use by another solve. Give each solve its own file.");
    }
    try {
      new FileOutputStream(draft.toFile()).close();
      Files.delete(draft);
    } catch (IOException e) {
      close();
      throw unwritable(e);
    }
  }

  /** Writes the header, x, and whatever the state archives. */
  public void write(Header header, Workspace workspace, Consumer<Archive> state) {
    try {
      try (var stream = new FileOutputStream(draft.toFile());
          var patch = new RandomAccessFile(draft.toFile(), "rw")) {
        stream.write(new byte[Header.PREAMBLE]);
        var sum = new CRC32C();
        var out =
            new DataOutputStream(
                new BufferedOutputStream(new CheckedOutputStream(stream, sum), Header.BLOCK));
        var sink = new Sink(out, workspace);
        sink.count(header.n());
        sink.text(header.objective());
        sink.text(header.algorithm());
        sink.vector(workspace.x());
        state.accept(sink);
        out.flush();
        out.writeInt((int) sum.getValue());
        out.flush();
        patch.writeLong(Header.MAGIC);
        patch.writeInt(Header.VERSION);
        patch.writeLong(patch.length());
        patch.getFD().sync();
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw abandoned(e);
    } catch (UncheckedIOException e) {
      throw abandoned(e);
    }
  }

  @Override
  public void close() {
    IN_USE.remove(file);
  }

  private CheckpointException abandoned(Exception cause) {
    CheckpointException failure = unwritable(cause);
    try {
      Files.deleteIfExists(draft);
    } catch (IOException e) {
      failure.addSuppressed(e);
    }
    return failure;
  }

  private CheckpointException unwritable(Exception cause) {
    return new CheckpointException(
        "Checkpoint " + file + " cannot be written: " + cause.getMessage(), cause);
  }

  private final class Sink implements Archive {
    private final DataOutputStream out;
    private final Workspace workspace;
    private final ByteBuffer block = ByteBuffer.allocate(Header.BLOCK);

    Sink(DataOutputStream out, Workspace workspace) {
      this.out = out;
      this.workspace = workspace;
    }

    @Override
    public long count(long value) {
      put(block.putLong(0, value).array(), Long.BYTES);
      return value;
    }

    @Override
    public void vector(Vector vector) {
      if (values.length == 0) {
        values = new double[workspace.size()];
      }
      workspace.read(vector, values);
      put(values);
    }

    @Override
    public void entries(Vector entries) {
      put(workspace.engine().fetch(entries));
    }

    void text(String text) {
      byte[] bytes = text.getBytes(UTF_8);
      count(bytes.length);
      put(bytes, bytes.length);
    }

    private void put(double[] numbers) {
      for (int from = 0; from < numbers.length; ) {
        int count = Math.min(Header.BLOCK / Double.BYTES, numbers.length - from);
        block.asDoubleBuffer().put(numbers, from, count);
        put(block.array(), count * Double.BYTES);
        from += count;
      }
    }

    private void put(byte[] bytes, int length) {
      try {
        out.write(bytes, 0, length);
      } catch (IOException e) {
        throw new UncheckedIOException(e.getMessage(), e);
      }
    }
  }
}
