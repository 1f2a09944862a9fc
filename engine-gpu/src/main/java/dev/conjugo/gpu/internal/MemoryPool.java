package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Api.DRIVER;
import static jcuda.driver.JCudaDriver.cuMemAlloc;
import static jcuda.driver.JCudaDriver.cuMemFree;
import static jcuda.driver.JCudaDriver.cuMemGetInfo;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import jcuda.driver.CUdeviceptr;

/**
 * Owns all the device memory of one engine, and uses again what is given back. That needs no wait,
 * since all work is on one stream. Every method needs the context to be current.
 */
final class MemoryPool {
  /** An allocation serves requests that are up to this share smaller, as a rebuilt level's are. */
  private static final double SLACK = 0.25;

  /** Idle memory goes back to the driver when there is more of it than this and than is in use. */
  private static final long IDLE_BYTES = 64 << 20;

  /** Also opens up the number inside a pointer, which kernels get as a field of a struct. */
  static final class Allocation extends CUdeviceptr {
    private final long bytes;

    private Allocation(long bytes) {
      this.bytes = bytes;
    }

    long address() {
      return getNativePointer();
    }
  }

  private final Device device;
  private final Set<Allocation> all = new LinkedHashSet<>();
  private final TreeMap<Long, Deque<Allocation>> idle = new TreeMap<>();
  private long idleBytes;
  private long usedBytes;

  MemoryPool(Device device) {
    this.device = device;
  }

  /** The driver's free memory, and the idle memory here. */
  long freeBytes() {
    long[] free = new long[1];
    DRIVER.call("measure the free memory", () -> cuMemGetInfo(free, new long[1]));
    return free[0] + idleBytes;
  }

  Allocation take(long bytes) {
    Map.Entry<Long, Deque<Allocation>> fitting = idle.ceilingEntry(bytes);
    Allocation allocation;
    if (fitting == null || fitting.getKey() > withSlack(bytes, SLACK)) {
      // Where a slightly smaller one lies idle, sizes vary, and the next may be larger again.
      boolean varies = !idle.subMap(withSlack(bytes, -SLACK), bytes).isEmpty();
      allocation = allocate(varies ? withSlack(bytes, SLACK / 2) : bytes);
    } else {
      allocation = fitting.getValue().pop();
      idleBytes -= allocation.bytes;
      if (fitting.getValue().isEmpty()) {
        idle.remove(fitting.getKey());
      }
    }
    usedBytes += allocation.bytes;
    return allocation;
  }

  void giveBack(Allocation allocation) {
    idle.computeIfAbsent(allocation.bytes, unused -> new ArrayDeque<>()).push(allocation);
    usedBytes -= allocation.bytes;
    idleBytes += allocation.bytes;
    if (idleBytes > Math.max(IDLE_BYTES, usedBytes)) {
      releaseIdle();
    }
  }

  /** The stream must be idle. */
  void close() {
    release(List.copyOf(all));
  }

  private Allocation allocate(long bytes) {
    if (idleBytes > 0 && bytes > freeBytes() - idleBytes - IDLE_BYTES) {
      releaseIdle();
    }
    var allocation = new Allocation(bytes);
    DRIVER.call("allocate " + DeviceMemory.describe(bytes), () -> cuMemAlloc(allocation, bytes));
    all.add(allocation);
    return allocation;
  }

  private void releaseIdle() {
    device.synchronize(); // Queued work may still use it.
    List<Allocation> released = idle.values().stream().flatMap(Deque::stream).toList();
    idle.clear();
    idleBytes = 0;
    release(released);
  }

  private void release(List<Allocation> allocations) {
    allocations.forEach(all::remove);
    Cleanup.all(
        allocations.stream()
            .<Runnable>map(each -> () -> DRIVER.call("free a vector", () -> cuMemFree(each)))
            .toList());
  }

  private static long withSlack(long bytes, double share) {
    return bytes + (long) (share * (double) bytes);
  }
}
