package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Api.BLAS;
import static jcuda.jcublas.JCublas2.cublasCreate;
import static jcuda.jcublas.JCublas2.cublasDaxpy;
import static jcuda.jcublas.JCublas2.cublasDdot;
import static jcuda.jcublas.JCublas2.cublasDestroy;
import static jcuda.jcublas.JCublas2.cublasDnrm2;
import static jcuda.jcublas.JCublas2.cublasDsymv;
import static jcuda.jcublas.JCublas2.cublasDsyr2;
import static jcuda.jcublas.JCublas2.cublasSetStream;
import static jcuda.jcublas.cublasFillMode.CUBLAS_FILL_MODE_UPPER;

import dev.conjugo.kernels.internal.engine.Vector;
import jcuda.Pointer;
import jcuda.jcublas.cublasHandle;
import jcuda.runtime.cudaStream_t;

/**
 * cuBLAS on the engine's stream. It starts on first use, since that is slow and most solves need
 * only fused passes. Every method needs the context to be current.
 */
final class Cublas {
  private final Device device;
  private final Transfers transfers;
  private final cublasHandle handle = new cublasHandle();
  private boolean created;
  private boolean onStream;

  Cublas(Device device, Transfers transfers) {
    this.device = device;
    this.transfers = transfers;
  }

  // A result goes to page-locked memory: given a Java array, JCublas would wait for the whole
  // device and drop any error from that.
  double dot(Vector a, Vector b) {
    return transfers.receive(
        result ->
            BLAS.call(
                "run dot", () -> cublasDdot(handle(), a.length(), at(a), 1, at(b), 1, result)));
  }

  double norm2(Vector v) {
    return transfers.receive(
        result -> BLAS.call("run nrm2", () -> cublasDnrm2(handle(), v.length(), at(v), 1, result)));
  }

  void axpy(double alpha, Vector x, Vector y) {
    BLAS.call("run axpy", () -> cublasDaxpy(handle(), x.length(), at(alpha), at(x), 1, at(y), 1));
  }

  /** product = A v, from the upper triangle of A. */
  void symv(Vector a, Vector v, Vector product) {
    int n = v.length();
    BLAS.call(
        "run symv",
        () ->
            cublasDsymv(
                handle(),
                CUBLAS_FILL_MODE_UPPER,
                n,
                at(1),
                at(a),
                n,
                at(v),
                1,
                at(0),
                at(product),
                1));
  }

  /** A += scale (u v' + v u'), in the upper triangle. */
  void syr2(double scale, Vector u, Vector v, Vector a) {
    int n = v.length();
    BLAS.call(
        "run syr2",
        () ->
            cublasDsyr2(
                handle(), CUBLAS_FILL_MODE_UPPER, n, at(scale), at(u), 1, at(v), 1, at(a), n));
  }

  void close() {
    if (created) {
      BLAS.call("stop", () -> cublasDestroy(handle));
    }
  }

  private cublasHandle handle() {
    if (!created) {
      BLAS.call("start", () -> cublasCreate(handle));
      created = true;
    }
    if (!onStream) {
      BLAS.call(
          "join the stream", () -> cublasSetStream(handle, new cudaStream_t(device.stream())));
      onStream = true;
    }
    return handle;
  }

  private static Pointer at(Vector vector) {
    return DeviceVector.of(vector).pointer();
  }

  private static Pointer at(double scalar) {
    return Pointer.to(new double[] {scalar});
  }
}
