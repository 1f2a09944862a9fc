package dev.conjugo.kernels.internal.ir;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import java.lang.constant.ConstantDescs;
import java.lang.invoke.MethodHandles;

/**
 * The class that {@link BlockKernel} copies. It keeps a tile of up to three by three entries in
 * registers.
 */
final class ShapedKernel extends BlockKernel {
  private static final int[] SHAPE = shape();
  private static final int H = SHAPE[0];
  private static final int D = SHAPE[1];
  private static final int W = SHAPE[2];

  /** The rows and columns of a tile, which divide those of a block. */
  private static final int TALL = H % 3 == 0 ? 3 : H % 2 == 0 ? 2 : 1;

  private static final int DEEP = D % 3 == 0 ? 3 : D % 2 == 0 ? 2 : 1;

  private static int[] shape() {
    try {
      return MethodHandles.classData(
          MethodHandles.lookup(), ConstantDescs.DEFAULT_NAME, int[].class);
    } catch (IllegalAccessException e) {
      throw new LinkageError("A class may read its own data", e);
    }
  }

  @Override
  public void multiply(BlockMatrix matrix, int from, int to, double[] x, double[] y) {
    for (int row = from; row < to; row++) {
      for (int r = 0; r < H; r += TALL) {
        multiply(
            matrix.values(),
            matrix.indices(),
            matrix.starts()[row],
            matrix.starts()[row + 1],
            r,
            x,
            y,
            row * H + r);
      }
    }
  }

  private static void multiply(
      double[] values, int[] indices, int from, int to, int r, double[] x, double[] y, int out) {
    double y0 = 0;
    double y1 = 0;
    double y2 = 0;
    // The JIT takes != for a loop that is not worth unrolling, and rows are short.
    for (int block = from; block != to; block++) {
      int at = block * H * D + r;
      int in = indices[block] * D;
      y0 += dot(values, at, x, in);
      y1 += TALL > 1 ? dot(values, at + 1, x, in) : 0;
      y2 += TALL > 2 ? dot(values, at + 2, x, in) : 0;
    }
    y[out] = y0;
    if (TALL > 1) {
      y[out + 1] = y1;
    }
    if (TALL > 2) {
      y[out + 2] = y2;
    }
  }

  private static double dot(double[] values, int at, double[] x, int in) {
    double sum = values[at] * x[in];
    for (int k = 1; k < D; k++) {
      sum = FusedMultiplyAdd.of(values[at + k * H], x[in + k], sum);
    }
    return sum;
  }

  @Override
  public void addProducts(
      double[] left, int at, double[] right, int[] places, int count, double[] sums) {
    for (int r = 0; r < H; r += TALL) {
      for (int k = 0; k < D; k += DEEP) {
        addProducts(left, at + k * H + r, right, k, places, count, sums, r);
      }
    }
  }

  private static void addProducts(
      double[] left, int at, double[] right, int k, int[] places, int count, double[] sums, int r) {
    double a00 = entry(left, at, 0, 0);
    double a01 = entry(left, at, 0, 1);
    double a02 = entry(left, at, 0, 2);
    double a10 = entry(left, at, 1, 0);
    double a11 = entry(left, at, 1, 1);
    double a12 = entry(left, at, 1, 2);
    double a20 = entry(left, at, 2, 0);
    double a21 = entry(left, at, 2, 1);
    double a22 = entry(left, at, 2, 2);
    for (int product = 0; product != count; product++) {
      int source = places[2 * product] + k;
      int target = places[2 * product + 1] + r;
      for (int j = 0; j < W; j++) {
        double b0 = right[source + j * D];
        double b1 = DEEP > 1 ? right[source + j * D + 1] : 0;
        double b2 = DEEP > 2 ? right[source + j * D + 2] : 0;
        add(sums, target + j * H, a00, a01, a02, b0, b1, b2);
        if (TALL > 1) {
          add(sums, target + j * H + 1, a10, a11, a12, b0, b1, b2);
        }
        if (TALL > 2) {
          add(sums, target + j * H + 2, a20, a21, a22, b0, b1, b2);
        }
      }
    }
  }

  private static double entry(double[] left, int at, int r, int k) {
    return r < TALL && k < DEEP ? left[at + k * H + r] : 0;
  }

  private static void add(
      double[] sums, int at, double a0, double a1, double a2, double b0, double b1, double b2) {
    double sum = FusedMultiplyAdd.of(a0, b0, sums[at]);
    sum = DEEP > 1 ? FusedMultiplyAdd.of(a1, b1, sum) : sum;
    sums[at] = DEEP > 2 ? FusedMultiplyAdd.of(a2, b2, sum) : sum;
  }
}
