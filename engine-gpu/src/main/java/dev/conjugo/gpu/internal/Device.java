package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Api.DRIVER;
import static jcuda.driver.CUstream_flags.CU_STREAM_NON_BLOCKING;
import static jcuda.driver.JCudaDriver.cuLaunchKernel;
import static jcuda.driver.JCudaDriver.cuOccupancyMaxActiveBlocksPerMultiprocessor;
import static jcuda.driver.JCudaDriver.cuStreamCreate;
import static jcuda.driver.JCudaDriver.cuStreamDestroy;
import static jcuda.driver.JCudaDriver.cuStreamSynchronize;

import java.nio.LongBuffer;
import java.util.HashMap;
import java.util.Map;
import jcuda.driver.CUfunction;
import jcuda.driver.CUstream;
import org.jspecify.annotations.Nullable;

/** One engine's stream and kernels. Every method needs the {@link CudaContext} to be current. */
final class Device {
  /** The threads of a block. */
  static final int THREADS = 256;

  static final int LANES = 32;

  /** The 4 KB of parameters that every driver accepts, in fields of 8 bytes. */
  static final int MOST_FIELDS = 512;

  private static final int MOST_THREADS_PER_MULTIPROCESSOR = 2048;

  /** A loaded kernel, and the blocks of it that the device holds at once. */
  private record Loaded(CUfunction function, int mostBlocks) {}

  private final Gpu gpu;
  private final Modules modules;
  private final boolean otherBounds;
  private final Map<Kernel, Loaded> loaded = new HashMap<>();
  private final CUstream stream = new CUstream();
  private boolean hasStream;

  /** The address of a kernel's struct, then the struct. JCuda is slower with a Java array. */
  private @Nullable PageLocked parameters;

  /** Compiles its kernels as {@link Kernel#text} describes. */
  Device(Gpu gpu, Modules modules, boolean otherBounds) {
    this.gpu = gpu;
    this.modules = modules;
    this.otherBounds = otherBounds;
  }

  CUstream stream() {
    if (!hasStream) {
      // Non-blocking: it neither waits for the application's default stream nor holds that up.
      DRIVER.call("create a stream", () -> cuStreamCreate(stream, CU_STREAM_NON_BLOCKING));
      hasStream = true;
    }
    return stream;
  }

  /** No grid has more threads. */
  long mostThreads() {
    return (long) MOST_THREADS_PER_MULTIPROCESSOR * gpu.multiprocessors();
  }

  /** No grid for work of this many threads has more blocks. */
  long mostBlocks(long threads) {
    return blocksOf(THREADS, Math.min(threads, mostThreads()));
  }

  /** The grid for work that could keep this many threads busy. Grid-stride loops do the rest. */
  int blocks(Kernel kernel, long threads) {
    return (int) Math.min(blocksOf(kernel.threads(), threads), load(kernel).mostBlocks);
  }

  /** Notes a kernel that will be needed, so that it can be compiled beside others. */
  void request(Kernel kernel) {
    if (!loaded.containsKey(kernel)) {
      modules.request(kernel.text(otherBounds));
    }
  }

  /** Queues a kernel with the fields of its struct. */
  void launch(Kernel kernel, long threads, long... fields) {
    CUfunction function = load(kernel).function;
    int blocks = blocks(kernel, threads);
    int blockSize = threads <= LANES ? LANES : kernel.threads();
    if (parameters == null) {
      parameters = new PageLocked(Long.BYTES * (1 + MOST_FIELDS));
    }
    PageLocked list = parameters;
    LongBuffer words = list.bytes(0, Long.BYTES * (1 + fields.length)).asLongBuffer();
    words.put(list.address() + Long.BYTES).put(fields);
    DRIVER.call(
        "launch a kernel",
        () ->
            cuLaunchKernel(
                function, blocks, 1, 1, blockSize, 1, 1, 0, stream(), list.pointer(0), null));
  }

  /** Waits for all queued work. */
  void synchronize() {
    if (hasStream) {
      DRIVER.call("finish its work", () -> cuStreamSynchronize(stream));
    }
  }

  void close() {
    Cleanup.all(
        () -> {
          if (parameters != null) {
            parameters.free();
          }
        },
        () -> {
          if (hasStream) {
            DRIVER.call("destroy a stream", () -> cuStreamDestroy(stream));
          }
        });
  }

  private Loaded load(Kernel kernel) {
    return loaded.computeIfAbsent(
        kernel,
        unused -> {
          CUfunction function = modules.function(kernel.text(otherBounds), kernel.name());
          int[] each = new int[1];
          DRIVER.call(
              "size a grid",
              () ->
                  cuOccupancyMaxActiveBlocksPerMultiprocessor(each, function, kernel.threads(), 0));
          return new Loaded(function, Math.max(1, each[0]) * gpu.multiprocessors());
        });
  }

  private static long blocksOf(int size, long threads) {
    return Math.max(1, (threads + size - 1) / size);
  }
}
