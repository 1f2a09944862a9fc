package dev.conjugo.bench.internal.peer;

/** dot and axpy on two vectors x and y, whose whole-number entries keep every result exact. */
public interface Level1Blas extends AutoCloseable {
  double ALPHA = 0.5;

  static double x(int i) {
    return 1 + i % 3;
  }

  /** The value before any axpy. */
  static double y(int i) {
    return 1 + i % 5;
  }

  /** The sum of this many inner products of x and y. */
  double dot(int calls);

  /** Adds ALPHA x to y this many times, and waits until that is done. */
  void axpy(int calls);

  @Override
  void close();

  /** Throws unless x'y is what that many calls of axpy must have made it. */
  default void verify(int n, long axpyCalls) {
    double expected = 0;
    for (int i = 0; i < n; i++) {
      expected += x(i) * (y(i) + ALPHA * (double) axpyCalls * x(i));
    }
    double found = dot(1);
    if (found != expected) {
      throw new IllegalStateException("x'y is " + found + ", but must be " + expected);
    }
  }
}
