package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.BandMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.SymmetricMatrix;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop.Fold;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;

/** An engine on one CUDA device. It shares nothing with other engines but compiled code. */
final class CudaEngine implements Engine {
  private final Gpu gpu;
  private final int threads;
  private final Context context;
  private final Device device;
  private final Memory memory;
  private final Bus bus;
  private final Tables tables;
  private final Blas blas;
  private final Map<Vector, CudaMatrix> matrixByEntries = new HashMap<>();
  private final Map<Integer, Pass> normInfByLength = new HashMap<>();

  CudaEngine(Gpu gpu, int threads) {
    this.gpu = gpu;
    this.threads = threads;
    // Only this line acquires anything: the rest wait until needed, when close() can free them.
    context = new Context(gpu);
    device = new Device(gpu);
    memory = new Memory(device);
    bus = new Bus(device);
    tables = new Tables(memory, bus);
    blas = new Blas(device, bus);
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
                  Memory.describe(bytes),
                  Memory.describe(freeBytes()),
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
  public void free(Vector vector) {
    context.run(() -> memory.free(DeviceVector.of(vector)));
  }

  @Override
  public double[] fetch(Vector vector) {
    double[] values = stage(vector);
    context.run(() -> bus.download(DeviceVector.of(vector), values));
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
    context.run(() -> bus.upload(stage(vector), DeviceVector.of(vector)));
  }

  @Override
  public double dot(Vector a, Vector b) {
    return context.get(() -> blas.dot(a, b));
  }

  @Override
  public void axpy(double alpha, Vector x, Vector y) {
    context.run(() -> blas.axpy(alpha, x, y));
  }

  @Override
  public double norm2(Vector vector) {
    return context.get(() -> blas.norm2(vector));
  }

  /** Not cuBLAS's idamax, which can pass over a NaN. The sum of the magnitudes cannot. */
  @Override
  public double normInf(Vector vector) {
    double[] sumAndMax = new double[2];
    normInfByLength
        .computeIfAbsent(vector.length(), this::sumAndMaxOfMagnitudes)
        .run(new Vector[] {vector}, sumAndMax);
    return Double.isNaN(sumAndMax[0]) ? Double.NaN : sumAndMax[1];
  }

  @Override
  public SymmetricMatrix matrix(int n) {
    if (n > CudaMatrix.MOST_ROWS) {
      throw new BackendException(
          "A dense matrix can have at most %d rows, but n is %d. Use a limited-memory method."
              .formatted(CudaMatrix.MOST_ROWS, n));
    }
    requireMemory((long) Double.BYTES * n * n);
    var matrix =
        new CudaMatrix(n, context.get(() -> memory.allocate(n * n)), context, device, blas);
    matrixByEntries.put(matrix.entries(), matrix);
    matrix.reset(1);
    return matrix;
  }

  @Override
  public BandMatrix band(List<Vector> diagonals) {
    return context.get(() -> new CudaBand(diagonals, context, device, memory, bus));
  }

  @Override
  public Pass compile(List<Step> steps) {
    return context.get(() -> new CudaPass(steps, context, device, memory, bus, tables));
  }

  @Override
  public void parallel(int count, IntConsumer task) {
    HostThreads.run(threads, count, task);
  }

  @Override
  public void close() {
    context.close(device::synchronize, blas::close, memory::close, bus::close, device::close);
  }

  private Pass sumAndMaxOfMagnitudes(int length) {
    Expr magnitude = new Graph().load(0, 0).apply(Op.ABS);
    var loop = new LoopBuilder().sum(0, magnitude).reduce(1, Fold.MAX, magnitude);
    return compile(List.of(new Step.Sweep(List.of(loop.over(0, length)))));
  }
}
