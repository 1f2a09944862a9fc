package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Api.DRIVER;
import static jcuda.driver.JCudaDriver.cuMemcpyDtoHAsync;
import static jcuda.driver.JCudaDriver.cuMemcpyHtoDAsync;

import java.nio.ByteBuffer;
import java.util.function.Consumer;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import org.jspecify.annotations.Nullable;

/**
 * Copies between host and device on the engine's stream. The bytes go through page-locked memory,
 * because a Java array may move while the device reads it. Needs the context to be current.
 */
final class Transfers {
  /** Locking memory takes longer than copying it, so a long vector goes through in turns. */
  private static final int BUFFER_BYTES = 1 << 23;

  /** The device reads one piece while the host stages the next. */
  private static final int PIECE_BYTES = 1 << 20;

  private interface Staging {
    void put(ByteBuffer piece, int first, int count);
  }

  private final Device device;
  private @Nullable PageLocked buffer;

  /** The bytes at the start of the buffer that queued uploads have yet to read. */
  private int queued;

  Transfers(Device device) {
    this.device = device;
  }

  void upload(double[] values, DeviceVector target) {
    upload(
        values.length,
        Double.BYTES,
        target,
        (piece, first, count) -> piece.asDoubleBuffer().put(values, first, count));
  }

  void upload(long[] values, DeviceVector target) {
    upload(
        values.length,
        Long.BYTES,
        target,
        (piece, first, count) -> piece.asLongBuffer().put(values, first, count));
  }

  void upload(int[] values, DeviceVector target) {
    upload(
        values.length,
        Integer.BYTES,
        target,
        (piece, first, count) -> piece.asIntBuffer().put(values, first, count));
  }

  /** Waits only when the buffer is full. */
  private void upload(int length, int size, DeviceVector target, Staging staging) {
    long bytes = (long) size * length;
    for (long done = 0; done < bytes; done += PIECE_BYTES) {
      int count = (int) Math.min(PIECE_BYTES, bytes - done);
      if (queued + count > BUFFER_BYTES) {
        synchronize();
      }
      staging.put(buffer().bytes(queued, count), (int) (done / size), count / size);
      CUdeviceptr to = target.pointer().withByteOffset(done);
      Pointer from = buffer().pointer(queued);
      queued += count + count % Long.BYTES;
      DRIVER.call("copy to the device", () -> cuMemcpyHtoDAsync(to, from, count, device.stream()));
    }
  }

  /**
   * Unless the array is empty, waits for all queued work, and fills the array from the start of the
   * vector. The device fills one half of the buffer while the host empties the other.
   */
  void download(DeviceVector source, double[] values) {
    int half = BUFFER_BYTES / 2 / Double.BYTES;
    for (long first = 0; first < values.length; first += half) {
      if (first == 0) {
        request(source, 0, Math.min(half, values.length));
      }
      synchronize();
      if (first + half < values.length) {
        request(source, first + half, Math.min(half, values.length - first - half));
      }
      int count = (int) Math.min(half, values.length - first);
      buffer()
          .bytes(place(first), Double.BYTES * count)
          .asDoubleBuffer()
          .get(values, (int) first, count);
    }
  }

  /** The number that a blocking call writes to the host pointer that it is given. */
  double receive(Consumer<Pointer> call) {
    if (queued > 0) {
      synchronize();
    }
    call.accept(buffer().pointer(0));
    return buffer().bytes(0, Double.BYTES).getDouble();
  }

  /** No copy may be under way. */
  void close() {
    if (buffer != null) {
      buffer.free();
    }
  }

  /** On the stream, it follows the uploads that read the same bytes. */
  private void request(DeviceVector source, long first, long count) {
    CUdeviceptr from = source.pointer().withByteOffset(Double.BYTES * first);
    Pointer to = buffer().pointer(place(first));
    DRIVER.call(
        "copy from the device",
        () -> cuMemcpyDtoHAsync(to, from, Double.BYTES * count, device.stream()));
  }

  private static int place(long entry) {
    return (int) (Double.BYTES * entry % BUFFER_BYTES);
  }

  private void synchronize() {
    device.synchronize();
    queued = 0;
  }

  private PageLocked buffer() {
    if (buffer == null) {
      buffer = new PageLocked(BUFFER_BYTES);
    }
    return buffer;
  }
}
