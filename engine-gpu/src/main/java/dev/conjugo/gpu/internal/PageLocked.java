package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Api.DRIVER;
import static jcuda.driver.JCudaDriver.cuMemAllocHost;
import static jcuda.driver.JCudaDriver.cuMemFreeHost;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import jcuda.Pointer;

/** Host memory that, unlike a Java array, never moves. Needs the context to be current. */
final class PageLocked {
  /** Opens up the number inside a pointer. */
  private static final class Allocation extends Pointer {
    long address() {
      return getNativePointer();
    }
  }

  private final Allocation allocation = new Allocation();
  private final ByteBuffer bytes;

  PageLocked(int size) {
    DRIVER.call("allocate page-locked host memory", () -> cuMemAllocHost(allocation, size));
    bytes = allocation.getByteBuffer(0, size);
  }

  int size() {
    return bytes.capacity();
  }

  long address() {
    return allocation.address();
  }

  Pointer pointer(int offset) {
    return offset == 0 ? allocation : allocation.withByteOffset(offset);
  }

  ByteBuffer bytes(int offset, int count) {
    return bytes.slice(offset, count).order(ByteOrder.nativeOrder());
  }

  /** No copy may be under way. */
  void free() {
    DRIVER.call("free page-locked host memory", () -> cuMemFreeHost(allocation));
  }
}
