package dev.conjugo.gpu.internal;

import dev.conjugo.gpu.internal.MemoryPool.Allocation;
import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Vector;
import java.lang.ref.SoftReference;
import org.jspecify.annotations.Nullable;

/** Doubles in device memory, with a host array for them once one is asked for. */
final class DeviceVector implements Vector {
  private final Allocation allocation;
  private final int length;
  private double @Nullable [] mirror;
  private SoftReference<double @Nullable []> spare = new SoftReference<>(null);
  private boolean freed;

  DeviceVector(Allocation allocation, int length) {
    this.allocation = allocation;
    this.length = length;
  }

  static DeviceVector of(Vector vector) {
    return (DeviceVector) vector;
  }

  @Override
  public int length() {
    return length;
  }

  /** Refuses a freed vector here, since an illegal address would ruin the shared context. */
  Allocation pointer() {
    if (freed) {
      throw new IllegalStateException("The vector has been freed");
    }
    return allocation;
  }

  long address(long position) {
    return pointer().address() + Double.BYTES * position;
  }

  double[] mirror() {
    mirror = mirror == null ? spare.get() : mirror;
    if (mirror == null) {
      try {
        mirror = new double[length];
      } catch (OutOfMemoryError full) {
        String size = DeviceMemory.describe((long) Double.BYTES * length);
        throw new BackendException(
            "The Java heap has no room for the host's copy of a vector (" + size + "): raise -Xmx.",
            full);
      }
    }
    return mirror;
  }

  /** Lets the heap take back a host array whose values are on the device. */
  void loosenMirror() {
    spare = new SoftReference<>(mirror);
    mirror = null;
  }

  void mirrorIn(double[] values) {
    mirror = values;
  }

  boolean isFreed() {
    return freed;
  }

  /** Gives up the allocation, for the caller to free. */
  Allocation surrender() {
    Allocation pointer = pointer();
    freed = true;
    return pointer;
  }
}
