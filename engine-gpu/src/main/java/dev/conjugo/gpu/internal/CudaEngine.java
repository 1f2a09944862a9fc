package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.BandMatrix;
import dev.conjugo.kernels.internal.engine.Call;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Sequence;
import dev.conjugo.kernels.internal.engine.SymmetricMatrix;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.engine.VectorPasses;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.threads.ThreadPool;
import dev.conjugo.kernels.internal.threads.Workers;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** An engine on one CUDA device. It shares nothing with other engines but compiled code. */
final class CudaEngine implements Engine {
  private final Gpu gpu;
  private final int threads;
  private final CudaContext context;
  private final Modules modules;
  private final Device device;
  private final DeviceMemory memory;
  private final Transfers transfers;
  private final DeviceTables tables;
  private final Results results;
  private @Nullable Cublas blas;
  private final Map<Vector, CudaMatrix> matrixByEntries = new HashMap<>();
  private final VectorPasses passes = new VectorPasses(this);

  /** Compiles its kernels as {@link Kernel#text} describes. */
  CudaEngine(Gpu gpu, int threads, boolean otherBounds) {
    this.gpu = gpu;
    this.threads = threads;
    // Only this line acquires anything: the rest wait until needed, when close() can free them.
    context = new CudaContext(gpu);
    modules = new Modules(gpu, this::parallel);
    device = new Device(gpu, modules, otherBounds);
    memory = new DeviceMemory(device);
    transfers = new Transfers(device);
    tables = new DeviceTables(memory, transfers);
    results = new Results(memory, transfers);
  }

  @Override
  public String name() {
    return "cuda";
  }

  @Override
  public String description() {
    return "cuda, " + gpu;
  }

  @Override
  public boolean isAsynchronous() {
    return true;
  }

  @Override
  public int threads() {
    return threads;
  }

  @Override
  public long freeBytes() {
    return context.get(memory::freeBytes);
  }

  @Override
  public boolean fits(long bytes, long adopted) {
    // An adopted array is uploaded, so it takes room on the device like any other.
    return bytes <= freeBytes();
  }

  @Override
  public void requireMemory(long bytes, long adopted) {
    if (!fits(bytes, adopted)) {
      throw new BackendException(
          "The job needs %s of GPU memory, but %s is free on device %d (%s). Free some, pick another device with -D%s, or use a CPU backend."
              .formatted(
                  DeviceMemory.describe(bytes),
                  DeviceMemory.describe(freeBytes()),
                  gpu.number(),
                  gpu.name(),
                  Installation.DEVICE_PROPERTY));
    }
  }

  @Override
  public Vector allocate(int length) {
    return context.get(() -> memory.zeros(length));
  }

  @Override
  public Vector adopt(double[] values) {
    DeviceVector vector = context.get(() -> memory.allocate(values.length));
    vector.mirrorIn(values);
    publish(vector);
    return vector;
  }

  @Override
  public void reload(SparseMatrix matrix) {
    context.run(() -> tables.reload(matrix));
  }

  @Override
  public void free(Vector vector) {
    context.run(() -> memory.free(DeviceVector.of(vector)));
  }

  @Override
  public double[] fetch(Vector vector) {
    double[] values = stage(vector);
    context.run(() -> transfers.download(DeviceVector.of(vector), values));
    CudaMatrix matrix = matrixByEntries.get(vector);
    if (matrix != null) {
      matrix.fillLowerTriangle(values);
    }
    return values;
  }

  @Override
  public double[] stage(Vector vector) {
    return DeviceVector.of(vector).mirror();
  }

  @Override
  public void publish(Vector vector) {
    context.run(() -> transfers.upload(stage(vector), DeviceVector.of(vector)));
    DeviceVector.of(vector).loosenMirror();
  }

  @Override
  public void copy(Vector from, Vector to) {
    context.run(() -> memory.copy(DeviceVector.of(from), DeviceVector.of(to)));
  }

  @Override
  public double dot(Vector a, Vector b) {
    return hasBlas() ? context.get(() -> blas().dot(a, b)) : passes.dot(a, b);
  }

  @Override
  public void axpy(double alpha, Vector x, Vector y) {
    if (hasBlas()) {
      context.run(() -> blas().axpy(alpha, x, y));
    } else {
      passes.axpy(alpha, x, y);
    }
  }

  @Override
  public double norm2(Vector vector) {
    return hasBlas() ? context.get(() -> blas().norm2(vector)) : passes.norm2(vector);
  }

  /** Not cuBLAS's idamax, which can pass over a NaN. */
  @Override
  public double normInf(Vector vector) {
    return passes.normInf(vector);
  }

  @Override
  public SymmetricMatrix matrix(int n) {
    SymmetricMatrix.requireRoom(this, n);
    var matrix =
        new CudaMatrix(
            n,
            context.get(() -> memory.allocate(n * n)),
            context,
            device,
            hasBlas() ? blas() : null);
    matrixByEntries.put(matrix.entries(), matrix);
    matrix.reset(1);
    return matrix;
  }

  @Override
  public BandMatrix band(List<Vector> diagonals) {
    return context.get(() -> new CudaBand(diagonals, context, device, memory, transfers));
  }

  @Override
  public Pass compile(List<Step> steps) {
    return new CudaPass(steps, context, device, memory, results, tables);
  }

  @Override
  public Sequence sequence(List<Call> calls) {
    return context.get(() -> new CudaSequence(calls, context, device, tables));
  }

  /** Starting threads for one call costs little beside the two vectors that a callback moves. */
  @Override
  public void parallel(int count, IntConsumer task) {
    Workers workers = ThreadPool.lease(threads);
    try {
      workers.parallel(count, task);
    } finally {
      workers.close();
    }
  }

  @Override
  public void close() {
    context.close(
        device::synchronize,
        this::closeBlas,
        memory::close,
        transfers::close,
        modules::close,
        device::close);
  }

  private static boolean hasBlas() {
    return JCudaLibrary.BLAS.obstacle().isEmpty();
  }

  private Cublas blas() {
    if (blas == null) {
      blas = new Cublas(device, transfers);
    }
    return blas;
  }

  private void closeBlas() {
    if (blas != null) {
      blas.close();
    }
  }
}
