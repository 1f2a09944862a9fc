package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.engine.SymmetricMatrix;
import dev.conjugo.kernels.internal.engine.Vector;

/** A symmetric matrix stored by columns, of which cuBLAS keeps the upper triangle up to date. */
final class CudaMatrix implements SymmetricMatrix {

  private static final String KERNELS = Nvrtc.resource("matrix.cu");

  private final int n;
  private final DeviceVector entries;
  private final CudaContext context;
  private final Device device;
  private final Cublas blas;

  CudaMatrix(int n, DeviceVector entries, CudaContext context, Device device, Cublas blas) {
    this.n = n;
    this.entries = entries;
    this.context = context;
    this.device = device;
    this.blas = blas;
  }

  @Override
  public void reset(double scale) {
    long[] fields = {entries.address(0), n, Double.doubleToRawLongBits(scale)};
    int blocks = device.blocksFor(entries.length());
    context.run(() -> device.launch(device.kernel(KERNELS, "scaledIdentity"), blocks, fields));
  }

  @Override
  public void multiply(Vector v, Vector product) {
    context.run(() -> blas.symv(entries, v, product));
  }

  @Override
  public void update(double scale, Vector u, Vector v) {
    context.run(() -> blas.syr2(scale, u, v, entries));
  }

  @Override
  public Vector entries() {
    return entries;
  }

  /** Completes downloaded entries, so that a CPU can resume from a checkpoint of them. */
  void fillLowerTriangle(double[] values) {
    for (int column = 0; column < n; column++) {
      for (int row = column + 1; row < n; row++) {
        values[row + n * column] = values[column + n * row];
      }
    }
  }
}
