package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.ir.FusedMultiplyAdd;
import dev.conjugo.kernels.internal.ir.HugeAngles;
import dev.conjugo.kernels.internal.ir.Op;

/**
 * An operation on the first entries of tiles, where the result may be one of the operands. Each
 * common operation is a class, so that the JIT compiles its loop once and apart from the others.
 * Lambdas would take longer to link than a short solve takes to run.
 */
abstract class TileLoop {
  abstract void run(double[] out, double[] a, double[] b, double[] c, double u, int count);

  /** An arithmetic operation; REGISTER, which repeats u; or INDEX, which counts from u. */
  static TileLoop of(Op op) {
    return switch (op) {
      case NEG ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = -a[j];
              }
            }
          };
      case ABS ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = Math.abs(a[j]);
              }
            }
          };
      case FMA ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = FusedMultiplyAdd.of(a[j], b[j], c[j]);
              }
            }
          };
      case CLAMP ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = Math.min(Math.max(a[j], -b[j]), b[j]);
              }
            }
          };
      case EXPONENT ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = Op.exponent(a[j]);
              }
            }
          };
      case POWER_OF_TWO ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = Op.powerOfTwo(a[j]);
              }
            }
          };
      case HUGE_REMAINDER, HUGE_QUADRANT ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = Math.abs(a[j]) >= HugeAngles.LIMIT ? op.apply(a[j], b[j], 0) : b[j];
              }
            }
          };
      case ADD ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = a[j] + b[j];
              }
            }
          };
      case SUB ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = a[j] - b[j];
              }
            }
          };
      // Conditions are 1 or 0.
      case MUL, AND ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = a[j] * b[j];
              }
            }
          };
      case DIV ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = a[j] / b[j];
              }
            }
          };
      case SQRT ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = Math.sqrt(a[j]);
              }
            }
          };
      case LESS ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = a[j] < b[j] ? 1 : 0;
              }
            }
          };
      case LESS_EQUAL ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = a[j] <= b[j] ? 1 : 0;
              }
            }
          };
      case EQUAL ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = a[j] == b[j] ? 1 : 0;
              }
            }
          };
      case NOT ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = 1 - a[j];
              }
            }
          };
      case MIN ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = Math.min(a[j], b[j]);
              }
            }
          };
      case MAX, OR ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = Math.max(a[j], b[j]);
              }
            }
          };
      case FLOOR ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = Math.floor(a[j]);
              }
            }
          };
      case SELECT ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = a[j] != 0 ? b[j] : c[j];
              }
            }
          };
      case REGISTER ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = u;
              }
            }
          };
      case INDEX ->
          new TileLoop() {
            @Override
            void run(double[] out, double[] a, double[] b, double[] c, double u, int count) {
              for (int j = 0; j < count; j++) {
                out[j] = u + j;
              }
            }
          };
      default -> throw new IllegalArgumentException("An engine has no " + op);
    };
  }
}
