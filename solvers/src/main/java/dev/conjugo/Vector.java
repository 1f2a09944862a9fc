package dev.conjugo;

/**
 * Doubles that live on a {@link Backend}; on a GPU, in its memory. They last until they or the
 * backend are closed.
 */
public final class Vector implements AutoCloseable {
  private final Backend backend;
  private final dev.conjugo.kernels.internal.engine.Vector stored;

  private final int length;

  /** Guarded by the backend. */
  private boolean closed;

  Vector(Backend backend, dev.conjugo.kernels.internal.engine.Vector stored) {
    this.backend = backend;
    this.stored = stored;
    length = stored.length();
  }

  /** The number of its entries. */
  public int length() {
    return length;
  }

  /** Its values in a new array. On a GPU this downloads them. */
  public double[] toArray() {
    return backend.call(engine -> engine.fetch(on(backend, length)).clone());
  }

  /** Copies these values in. On a GPU this uploads them. */
  public void set(double[] values) {
    backend.run(
        engine -> {
          System.arraycopy(values, 0, engine.stage(on(backend, values.length)), 0, length);
          engine.publish(stored);
        });
  }

  /** Releases its memory. Closing it again, or after its backend, does nothing. */
  @Override
  public void close() {
    backend.runIfOpen(
        engine -> {
          if (!closed) {
            closed = true;
            engine.free(stored);
          }
        });
  }

  /** What it stands for, once it is seen to suit this use. */
  dev.conjugo.kernels.internal.engine.Vector on(Backend user, int wanted) {
    if (!user.equals(backend)) {
      throw new IllegalArgumentException("The vector belongs to another backend");
    }
    if (closed) {
      throw new IllegalStateException("The vector is closed");
    }
    if (length != wanted) {
      throw new IllegalArgumentException("The lengths differ: %s and %s".formatted(wanted, length));
    }
    return stored;
  }
}
