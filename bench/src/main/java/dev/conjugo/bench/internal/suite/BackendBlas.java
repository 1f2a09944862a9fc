package dev.conjugo.bench.internal.suite;

import dev.conjugo.Backend;
import dev.conjugo.Vector;
import dev.conjugo.bench.internal.peer.Level1Blas;
import java.util.stream.IntStream;

/** dot and axpy on the public backend, which it closes. */
final class BackendBlas implements Level1Blas {
  private final Backend backend;
  private final Vector x;
  private final Vector y;
  private final Vector fence;

  BackendBlas(Backend backend, int n) {
    this.backend = backend;
    x = backend.vector(IntStream.range(0, n).mapToDouble(Level1Blas::x).toArray());
    y = backend.vector(IntStream.range(0, n).mapToDouble(Level1Blas::y).toArray());
    fence = backend.zeros(1);
  }

  @Override
  public double dot(int calls) {
    double sum = 0;
    for (int call = 0; call < calls; call++) {
      sum += backend.dot(x, y);
    }
    return sum;
  }

  @Override
  public void axpy(int calls) {
    for (int call = 0; call < calls; call++) {
      backend.axpy(ALPHA, x, y);
    }
    // A device may only have queued them. A download waits for all that came before it.
    fence.toArray();
  }

  @Override
  public void close() {
    backend.close();
  }
}
