package dev.conjugo.bench.internal.suite;

import dev.conjugo.bench.internal.peer.Level1Blas;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** dot and axpy on one of Conjugo's engines, which it closes. */
final class EngineBlas implements Level1Blas {
  private final Engine engine;
  private final Vector x;
  private final Vector y;
  private final Vector fence;

  EngineBlas(Engine engine, int n) {
    this.engine = engine;
    x = vector(n, Level1Blas::x);
    y = vector(n, Level1Blas::y);
    fence = engine.allocate(1);
  }

  @Override
  public double dot(int calls) {
    double sum = 0;
    for (int call = 0; call < calls; call++) {
      sum += engine.dot(x, y);
    }
    return sum;
  }

  @Override
  public void axpy(int calls) {
    for (int call = 0; call < calls; call++) {
      engine.axpy(ALPHA, x, y);
    }
    // A device may only have queued them. A download waits for all that came before it.
    engine.fetch(fence);
  }

  @Override
  public void close() {
    engine.close();
  }

  private Vector vector(int n, IntToDoubleFunction entry) {
    Vector vector = engine.allocate(n);
    Arrays.setAll(engine.stage(vector), entry);
    engine.publish(vector);
    return vector;
  }
}
