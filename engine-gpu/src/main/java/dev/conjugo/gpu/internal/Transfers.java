package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Api.DRIVER;
import static jcuda.driver.JCudaDriver.cuMemAllocHost;
import static jcuda.driver.JCudaDriver.cuMemFreeHost;
import static jcuda.driver.JCudaDriver.cuMemcpyDtoHAsync;
import static jcuda.driver.JCudaDriver.cuMemcpyHtoDAsync;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.function.Consumer;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import org.jspecify.annotations.Nullable;

/**
 * Copies between host and device on the engine's stream. The bytes go through page-locked memory,
 * because a Java array may move while the device reads it. Needs the context to be current.
 */
final class Transfers {
  /** Doubles per copy. */
  private static final int PIECE = 1 << 19;

  private final Device device;
  private final Pointer pinned = new Pointer();
  private @Nullable ByteBuffer staged;

  Transfers(Device device) {
    this.device = device;
  }

  void upload(double[] values, DeviceVector target) {
    for (long done = 0; done < values.length; done += PIECE) {
      int count = (int) Math.min(PIECE, values.length - done);
      staged().asDoubleBuffer().put(values, (int) done, count);
      send(target, Double.BYTES * done, Double.BYTES * count);
    }
  }

  void upload(int[] values, DeviceVector target) {
    for (long done = 0; done < values.length; done += PIECE) {
      int count = (int) Math.min(PIECE, values.length - done);
      staged().asIntBuffer().put(values, (int) done, count);
      send(target, Integer.BYTES * done, Integer.BYTES * count);
    }
  }

  private void send(DeviceVector target, long first, int bytes) {
    CUdeviceptr to = target.pointer().withByteOffset(first);
    DRIVER.call("copy to the device", () -> cuMemcpyHtoDAsync(to, pinned, bytes, device.stream()));
    device.synchronize(); // Only then may the staged bytes be overwritten.
  }

  /** Waits for all queued work, and fills the array from the start of the vector. */
  void download(DeviceVector source, double[] values) {
    for (long done = 0; done < values.length; done += PIECE) {
      int count = (int) Math.min(PIECE, values.length - done);
      DoubleBuffer received = staged().asDoubleBuffer();
      CUdeviceptr from = source.pointer().withByteOffset(Double.BYTES * done);
      DRIVER.call(
          "copy from the device",
          () -> cuMemcpyDtoHAsync(pinned, from, (long) Double.BYTES * count, device.stream()));
      device.synchronize();
      received.get(values, (int) done, count);
    }
  }

  /** The number that a blocking call writes to the host pointer that it is given. */
  double receive(Consumer<Pointer> call) {
    ByteBuffer bytes = staged();
    call.accept(pinned);
    return bytes.getDouble(0);
  }

  /** The stream must be idle. */
  void close() {
    if (staged != null) {
      DRIVER.call("free page-locked host memory", () -> cuMemFreeHost(pinned));
    }
  }

  private ByteBuffer staged() {
    if (staged == null) {
      int bytes = Double.BYTES * PIECE;
      DRIVER.call("allocate page-locked host memory", () -> cuMemAllocHost(pinned, bytes));
      staged = pinned.getByteBuffer(0, bytes).order(ByteOrder.nativeOrder());
    }
    return staged;
  }
}
