package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Vector;
import org.jspecify.annotations.Nullable;

/** A vector that is a Java array. */
final class HostVector implements Vector {
  private final int length;
  private double @Nullable [] values;

  HostVector(double[] values) {
    this.length = values.length;
    this.values = values;
  }

  static double[] values(Vector vector) {
    double[] values = ((HostVector) vector).values;
    if (values == null) {
      throw new IllegalStateException("The vector has been freed.");
    }
    return values;
  }

  void free() {
    values = null;
  }

  @Override
  public int length() {
    return length;
  }
}
