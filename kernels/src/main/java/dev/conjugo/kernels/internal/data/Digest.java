package dev.conjugo.kernels.internal.data;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** A checksum of numbers, by which a checkpoint knows its objective. */
public final class Digest {
  private final CRC32C sum = new CRC32C();
  private final ByteBuffer pending = ByteBuffer.allocate(1024 * Double.BYTES);

  public void add(double number) {
    if (!pending.hasRemaining()) {
      flush();
    }
    pending.putDouble(number);
  }

  /** An array counts by its values alone, whatever their type. */
  public void add(Data data) {
    if (data instanceof SparseMatrix sparse) {
      for (int start : sparse.starts()) {
        add(start);
      }
      for (int entry = 0; entry < sparse.entries(); entry++) {
        add(sparse.indices()[entry]);
        add(sparse.value(entry));
      }
    } else if (data instanceof Operator) {
      add(data.rows());
      add(data.columns());
    } else {
      for (long position = 0; position < data.length(); position++) {
        add(data.get(position));
      }
    }
  }

  public long value() {
    flush();
    return sum.getValue();
  }

  private void flush() {
    sum.update(pending.flip());
    pending.clear();
  }
}
