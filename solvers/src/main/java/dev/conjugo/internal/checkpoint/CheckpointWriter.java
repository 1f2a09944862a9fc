package dev.conjugo.internal.checkpoint;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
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
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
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
  private final Header header;
  private double[] values = {};

  /** Claims the file, and refuses one that cannot be written. */
  public CheckpointWriter(Path path, Header header) {
    this.header = header;
    file = path.toAbsolutePath().normalize();
    draft = Path.of(file + ".part");
    if (Files.isDirectory(file)) {
      throw new CheckpointFailure(file, "cannot be written: it is a folder", null);
    }
    if (!IN_USE.add(file)) {
      throw new CheckpointFailure(
          file, "is in use by another solve. Give each solve its own file", null);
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
  public void write(Workspace workspace, Consumer<Archive> state) {
    if (values.length == 0) {
      values = new double[header.n()];
    }
    try {
      try (var stream = new FileOutputStream(draft.toFile());
          var patch = new RandomAccessFile(draft.toFile(), "rw")) {
        stream.write(new byte[Format.PREAMBLE]);
        var sum = new CRC32C();
        var out =
            new DataOutputStream(
                new BufferedOutputStream(new CheckedOutputStream(stream, sum), Format.BLOCK));
        var sink = new Sink(out, workspace);
        sink.count(Format.N, header.n());
        sink.flag(Format.BY_AUTO, header.byAuto());
        sink.identity(Format.OBJECTIVE, header.objective());
        sink.identity(Format.DIRECTIONS, header.directions());
        sink.vector(Format.X, workspace.x());
        state.accept(sink);
        out.flush();
        out.writeInt((int) sum.getValue());
        out.flush();
        patch.writeLong(Format.MAGIC);
        patch.writeInt(Format.VERSION);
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

  private CheckpointFailure abandoned(Exception cause) {
    CheckpointFailure failure = unwritable(cause);
    try {
      Files.deleteIfExists(draft);
    } catch (IOException e) {
      failure.addSuppressed(e);
    }
    return failure;
  }

  private CheckpointFailure unwritable(Exception cause) {
    return new CheckpointFailure(file, "cannot be written: " + cause.getMessage(), cause);
  }

  private final class Sink implements Archive {
    private final DataOutputStream out;
    private final Workspace workspace;
    private final ByteBuffer block = ByteBuffer.allocate(Format.BLOCK);

    Sink(DataOutputStream out, Workspace workspace) {
      this.out = out;
      this.workspace = workspace;
    }

    @Override
    public long count(String name, long value) {
      field(name, Long.BYTES);
      put(value);
      return value;
    }

    @Override
    public void vector(String name, Vector vector) {
      workspace.read(vector, values);
      field(name, (long) Double.BYTES * values.length);
      put(values);
    }

    @Override
    public void matrix(String name, Vector entries) {
      int n = values.length;
      int[] at = Format.positions(workspace);
      double[] matrix = workspace.engine().fetch(entries);
      field(name, (long) Double.BYTES * n * n);
      for (int row : at) {
        Arrays.setAll(values, j -> matrix[row * n + at[j]]);
        put(values);
      }
    }

    void identity(String prefix, Map<String, String> ids) {
      new TreeMap<>(ids)
          .forEach(
              (key, value) -> {
                put(prefix + key);
                put(value);
              });
    }

    private void field(String name, long bytes) {
      put(name);
      put(bytes);
    }

    private void put(long number) {
      put(block.putLong(0, number).array(), Long.BYTES);
    }

    private void put(String text) {
      byte[] bytes = text.getBytes(UTF_8);
      put(bytes.length);
      put(bytes, bytes.length);
    }

    private void put(double[] numbers) {
      for (int from = 0; from < numbers.length; ) {
        int count = Math.min(Format.BLOCK / Double.BYTES, numbers.length - from);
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
