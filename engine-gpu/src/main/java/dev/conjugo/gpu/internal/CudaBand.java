package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.engine.BandMatrix;
import dev.conjugo.kernels.internal.engine.Vector;
import java.util.List;
import java.util.stream.LongStream;
import jcuda.driver.CUfunction;

/** Launches the kernels of band.cu, which are compiled for each width. */
final class CudaBand implements BandMatrix {
  private static final String KERNELS = Nvrtc.resource("band.cu");

  private final CudaContext context;
  private final Device device;
  private final Transfers transfers;
  private final DeviceVector definite;
  private final String source;
  private final int chunks;

  /** The fields of the kernels' struct, but for the last two, which change with each call. */
  private final long[] system;

  /** Needs the context to be current. */
  CudaBand(
      List<Vector> diagonals,
      CudaContext context,
      Device device,
      DeviceMemory memory,
      Transfers transfers) {
    this.context = context;
    this.device = device;
    this.transfers = transfers;
    int width = diagonals.size() - 1;
    int n = diagonals.get(0).length();
    source = source(width);
    chunks = Math.max(1, n / CHUNK);
    int separatorRows = (chunks - 1) * width;

    LongStream.Builder fields = LongStream.builder();
    diagonals.forEach(diagonal -> fields.add(address(diagonal)));
    for (int spike = 0; spike < width; spike++) {
      fields.add(address(memory.allocate(chunks > 1 ? n : 0)));
    }
    fields.add(address(memory.allocate(2 * width * separatorRows)));
    fields.add(address(memory.allocate(separatorRows)));
    definite = memory.allocate(chunks);
    system = fields.add(address(definite)).add(n).add(chunks).build().toArray();
  }

  static String source(int width) {
    return "constexpr int WIDTH = " + width + ", CHUNK = " + CHUNK + ";\n" + KERNELS;
  }

  @Override
  public boolean factor(Vector floors) {
    long[] fields = fields(address(floors), 0);
    double[] verdict = new double[1];
    context.run(
        () -> {
          onChunks("factorChunks", fields);
          onSeparators("factorSeparators", fields);
          transfers.download(definite, verdict);
        });
    return verdict[0] != 0;
  }

  @Override
  public void solve(Vector v, Vector z) {
    long[] fields = fields(address(v), address(z));
    context.run(
        () -> {
          onChunks("forwardChunks", fields);
          onSeparators("solveSeparators", fields);
          onChunks("backwardChunks", fields);
        });
  }

  private void onChunks(String name, long[] fields) {
    device.launch(kernel(name), device.blocksFor((long) Device.LANES * chunks), fields);
  }

  private void onSeparators(String name, long[] fields) {
    if (chunks > 1) {
      device.launch(kernel(name), 1, fields);
    }
  }

  private CUfunction kernel(String name) {
    return device.kernel(source, name);
  }

  private long[] fields(long given, long z) {
    return LongStream.concat(LongStream.of(system), LongStream.of(given, z)).toArray();
  }

  private static long address(Vector vector) {
    return DeviceVector.of(vector).address(0);
  }
}
