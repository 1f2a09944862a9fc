package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.ir.FusedMultiplyAdd;
import dev.conjugo.kernels.internal.ir.Op;

/**
 * The {@link TileLoop}s that take one operand as u, which saves filling a tile with it. The others
 * come first, in their order.
 */
final class UniformLoops {
  private UniformLoops() {}

  static boolean take(Op op) {
    return op == Op.ADD || op == Op.MUL || op == Op.FMA;
  }

  static TileLoop of(Op op, int uniformOperand) {
    if (op == Op.ADD) {
      return new TileLoop() {
        @Override
        void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
          for (int j = 0; j < count; j++) {
            out[j] = u + a[j];
          }
        }
      };
    }
    if (op == Op.MUL) {
      return new TileLoop() {
        @Override
        void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
          for (int j = 0; j < count; j++) {
            out[j] = u * a[j];
          }
        }
      };
    }
    return uniformOperand == 2
        ? new TileLoop() {
          @Override
          void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
            for (int j = 0; j < count; j++) {
              out[j] = FusedMultiplyAdd.of(a[j], b[j], u);
            }
          }
        }
        : new TileLoop() {
          @Override
          void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
            for (int j = 0; j < count; j++) {
              out[j] = FusedMultiplyAdd.of(a[j], u, b[j]);
            }
          }
        };
  }
}
