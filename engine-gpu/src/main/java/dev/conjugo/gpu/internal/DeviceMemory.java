package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Api.DRIVER;
import static jcuda.driver.JCudaDriver.cuMemcpyDtoDAsync;
import static jcuda.driver.JCudaDriver.cuMemsetD8Async;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The vectors of one engine. Every method needs the context to be current. */
final class DeviceMemory {
  /** Spares small jobs from growing their room step by step. */
  private static final int LEAST_SCRATCH = 4096;

  private final Device device;
  private final MemoryPool pool;
  private @Nullable DeviceVector scratch;
  private @Nullable DeviceVector temporary;

  DeviceMemory(Device device) {
    this.device = device;
    pool = new MemoryPool(device);
  }

  static String describe(long bytes) {
    return bytes < 1e9
        ? String.format(Locale.ROOT, "%.1f MB", bytes / 1e6)
        : String.format(Locale.ROOT, "%.1f GB", bytes / 1e9);
  }

  long freeBytes() {
    return pool.freeBytes();
  }

  /** A vector that holds anything at all. */
  DeviceVector allocate(int length) {
    return new DeviceVector(pool.take(bytes(length)), length);
  }

  DeviceVector zeros(int length) {
    DeviceVector vector = allocate(length);
    clear(vector);
    return vector;
  }

  void clear(DeviceVector vector) {
    DRIVER.call(
        "clear a vector",
        () -> cuMemsetD8Async(vector.pointer(), (byte) 0, bytes(vector.length()), device.stream()));
  }

  void copy(DeviceVector from, DeviceVector to) {
    DRIVER.call(
        "copy a vector",
        () ->
            cuMemcpyDtoDAsync(to.pointer(), from.pointer(), bytes(from.length()), device.stream()));
  }

  /** Room that the kernels of one step share, until the next call. */
  DeviceVector scratch(long length) {
    scratch = grown(scratch, Math.max(length, LEAST_SCRATCH));
    return scratch;
  }

  /** The same for the array of {@link dev.conjugo.kernels.internal.ir.Loop#TEMPORARY}. */
  DeviceVector temporary(long length) {
    temporary = length == 0 ? temporary : grown(temporary, length);
    return temporary == null ? scratch(0) : temporary;
  }

  /** The vector itself if it is long enough, and else a new one in its place. */
  DeviceVector grown(@Nullable DeviceVector vector, long length) {
    if (vector != null && vector.length() >= length) {
      return vector;
    }
    DeviceVector larger = allocate(Math.toIntExact(length));
    if (vector != null) {
      free(vector);
    }
    return larger;
  }

  void free(DeviceVector vector) {
    if (!vector.isFreed()) {
      pool.giveBack(vector.surrender());
    }
  }

  /** The stream must be idle. */
  void close() {
    pool.close();
  }

  /** CUDA refuses an empty allocation. */
  private static long bytes(int length) {
    return (long) Double.BYTES * Math.max(1, length);
  }
}
