package dev.conjugo.cpu.internal;

import dev.conjugo.kernels.internal.ir.FusedMultiplyAdd;
import dev.conjugo.kernels.internal.ir.HugeAngles;
import dev.conjugo.kernels.internal.ir.Op;

/**
 * What generated scalar code calls for the operations that have no instruction, each by its name in
 * camel case.
 */
final class ScalarOperations {
  private ScalarOperations() {}

  static double abs(double a) {
    return Math.abs(a);
  }

  static double floor(double a) {
    return Math.floor(a);
  }

  static double sqrt(double a) {
    return Math.sqrt(a);
  }

  static double fma(double a, double b, double c) {
    return FusedMultiplyAdd.of(a, b, c);
  }

  static double clamp(double a, double b) {
    return Math.min(Math.max(a, -b), b);
  }

  static double exponent(double a) {
    return Op.exponent(a);
  }

  static double powerOfTwo(double a) {
    return Op.powerOfTwo(a);
  }

  static double hugeRemainder(double a, double b) {
    return Math.abs(a) >= HugeAngles.LIMIT ? Op.HUGE_REMAINDER.apply(a, b, 0) : b;
  }

  static double hugeQuadrant(double a, double b) {
    return Math.abs(a) >= HugeAngles.LIMIT ? Op.HUGE_QUADRANT.apply(a, b, 0) : b;
  }

  static double min(double a, double b) {
    return Math.min(a, b);
  }

  static double max(double a, double b) {
    return Math.max(a, b);
  }

  static double and(double a, double b) {
    return a * b;
  }

  static double or(double a, double b) {
    return a + b - a * b;
  }
}
