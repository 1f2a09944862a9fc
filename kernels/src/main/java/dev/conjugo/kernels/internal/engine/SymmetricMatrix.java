package dev.conjugo.kernels.internal.engine;

import dev.conjugo.kernels.BackendException;

/** A dense symmetric matrix A that lives in an {@link Engine} until that is closed. */
public interface SymmetricMatrix {
  /** The most rows whose entries fit one vector. */
  int MAX_ROWS = 46_340;

  /** Refuses a matrix of n rows that the engine cannot hold. */
  static void requireRoom(Engine engine, int n) {
    if (n > MAX_ROWS) {
      throw new BackendException(
          "A dense matrix can have at most %s rows, but n is %s. Use a limited-memory method."
              .formatted(MAX_ROWS, n));
    }
    engine.requireMemory((long) Double.BYTES * n * n);
  }

  /** A = scale I. */
  void reset(double scale);

  /** product = A v, where the two are different vectors. */
  void multiply(Vector v, Vector product);

  /** A += scale (u v' + v u'). */
  void update(double scale, Vector u, Vector v);

  /** The entries as one vector of n * n, in the engine's own arrangement, for checkpoints. */
  Vector entries();
}
