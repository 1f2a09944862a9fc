package dev.conjugo.gpu.internal;

import dev.conjugo.kernels.internal.engine.SymmetricMatrix;
import dev.conjugo.kernels.internal.engine.Vector;
import org.jspecify.annotations.Nullable;

/**
 * A symmetric matrix stored by columns. cuBLAS keeps its upper triangle up to date, and without
 * cuBLAS the kernels of matrix.cu keep all of it.
 */
final class CudaMatrix implements SymmetricMatrix {
  private static final String KERNELS = Kernel.resource("matrix.cu");

  private final int n;
  private final DeviceVector entries;
  private final CudaContext context;
  private final Device device;
  private final @Nullable Cublas blas;

  CudaMatrix(
      int n, DeviceVector entries, CudaContext context, Device device, @Nullable Cublas blas) {
    this.n = n;
    this.entries = entries;
    this.context = context;
    this.device = device;
    this.blas = blas;
  }

  @Override
  public void reset(double scale) {
    launch("scaledIdentity", entries.length(), scale, entries, entries);
  }

  @Override
  public void multiply(Vector v, Vector product) {
    if (blas != null) {
      context.run(() -> blas.symv(entries, v, product));
    } else {
      launch("multiply", (long) Device.LANES * n, 1, v, product);
    }
  }

  @Override
  public void update(double scale, Vector u, Vector v) {
    if (blas != null) {
      context.run(() -> blas.syr2(scale, u, v, entries));
    } else {
      launch("update", (long) Device.LANES * n, scale, u, v);
    }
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

  private void launch(String name, long threads, double scale, Vector u, Vector v) {
    long[] fields = {
      entries.address(0),
      n,
      Double.doubleToRawLongBits(scale),
      DeviceVector.of(u).address(0),
      DeviceVector.of(v).address(0)
    };
    context.run(() -> device.launch(new Kernel(KERNELS, name), threads, fields));
  }
}
