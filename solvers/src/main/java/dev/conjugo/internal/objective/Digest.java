package dev.conjugo.internal.objective;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** A checksum of numbers, by which a checkpoint knows its objective. */
final class Digest {
  private final CRC32C sum = new CRC32C();
  private final ByteBuffer pending = ByteBuffer.allocate(1024 * Double.BYTES);

  void add(double number) {
    if (!pending.hasRemaining()) {
      flush();
    }
    pending.putDouble(number);
  }

  /** An array counts by its values alone, whatever their type. */
  void add(Data data) {
    if (data instanceof SparseMatrix sparse) {
      for (int start : sparse.starts()) {
        add(start);
      }
      for (int entry = 0; entry < sparse.entries(); entry++) {
        add(sparse.indices()[entry]);
        add(sparse.value(entry));
      }
    } else {
      for (long position = 0; position < data.length(); position++) {
        add(data.get(position));
      }
    }
  }

  long value() {
    flush();
    return sum.getValue();
  }

  private void flush() {
    sum.update(pending.flip());
    pending.clear();
  }
}
