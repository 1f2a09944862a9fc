package dev.conjugo.internal.checkpoint;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/** The body of a checkpoint, believed only once its length and checksum are found right. */
final class CheckpointFile implements AutoCloseable {
  /** Where a value lies in the file. */
  record Field(long offset, long bytes) {}

  private final Path path;
  private final RandomAccessFile file;
  private final ByteBuffer block = ByteBuffer.allocate(Format.BLOCK);
  private long position = Format.PREAMBLE;
  private long end;

  CheckpointFile(Path path) {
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

  /** Verifies the whole file, and gives its format's version. */
  int verify() {
    try {
      long length = file.length();
      if (length >= Long.BYTES && file.readLong() != Format.MAGIC) {
        throw refusal("is not a Conjugo checkpoint, or is corrupt at its start");
      }
      if (length < Format.PREAMBLE + Integer.BYTES) {
        throw refusal("is truncated: it has only " + length + " bytes");
      }
      int version = file.readInt();
      if (version < 1 || version > Format.VERSION) {
        throw refusal("is corrupt or of a later release: its format is version " + version);
      }
      long written = file.readLong();
      if (length != written) {
        String fault = length < written ? "truncated" : "corrupt";
        throw refusal("is %s: it has %s bytes of %s".formatted(fault, length, written));
      }
      end = length - Integer.BYTES;
      var sum = new CRC32C();
      for (long at = Format.PREAMBLE; at < end; at += Format.BLOCK) {
        sum.update(read(at, (int) Math.min(Format.BLOCK, end - at)));
      }
      if (file.readInt() != (int) sum.getValue()) {
        throw refusal("is corrupt: its checksum is wrong");
      }
      return version;
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  boolean hasNext() {
    return position < end;
  }

  /** Passes over the next so many bytes. */
  Field next(long bytes) {
    if (bytes < 0 || bytes > end - position) {
      throw refusal("is corrupt: a field runs past its end");
    }
    position += bytes;
    return new Field(position - bytes, bytes);
  }

  /** Passes over a length and that many bytes. */
  Field nextWithLength() {
    return next(count(next(Long.BYTES)));
  }

  long count(Field field) {
    requireBytes(field, Long.BYTES);
    return read(field.offset, Long.BYTES).getLong();
  }

  String text(Field field) {
    requireBytes(field, Math.min(field.bytes, Format.BLOCK));
    return StandardCharsets.UTF_8.decode(read(field.offset, (int) field.bytes)).toString();
  }

  void fill(Field field, double[] numbers) {
    requireBytes(field, (long) Double.BYTES * numbers.length);
    for (int from = 0; from < numbers.length; ) {
      int count = Math.min(Format.BLOCK / Double.BYTES, numbers.length - from);
      read(field.offset + (long) Double.BYTES * from, count * Double.BYTES)
          .asDoubleBuffer()
          .get(numbers, from, count);
      from += count;
    }
  }

  void requireBytes(Field field, long bytes) {
    if (field.bytes != bytes) {
      throw refusal("is corrupt: a field has %s bytes, not %s".formatted(field.bytes, bytes));
    }
  }

  CheckpointFailure refusal(String reason) {
    return new CheckpointFailure(path, reason, null);
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  private ByteBuffer read(long offset, int bytes) {
    try {
      file.seek(offset);
      file.readFully(block.array(), 0, bytes);
    } catch (IOException e) {
      throw unreadable(e);
    }
    return block.clear().limit(bytes);
  }

  private CheckpointFailure unreadable(IOException cause) {
    return new CheckpointFailure(path, "cannot be read: " + cause.getMessage(), cause);
  }
}
