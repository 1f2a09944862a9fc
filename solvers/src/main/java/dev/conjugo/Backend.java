package dev.conjugo;

import dev.conjugo.internal.driver.EngineChoice;
import dev.conjugo.internal.objective.ConstrainedSpec;
import dev.conjugo.internal.objective.Evaluations;
import dev.conjugo.internal.objective.FormulaSpec;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.VectorPasses;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Vectors and compiled objectives for your own loops, on scalar, simd or cuda.
 *
 * <pre>{@code
 * try (Backend backend = Backend.open()) {
 *   Vector x = backend.vector(start), g = backend.zeros(n);
 *   double value = backend.compile(objective, n).valueAndGradient(x, g);
 *   backend.axpy(-0.1 / backend.norm2(g), g, x);
 * }
 * }</pre>
 *
 * <p>Threads may share one, and then take turns. A vector of another backend or another length is
 * an {@link IllegalArgumentException}, and the use of anything closed an {@link
 * IllegalStateException}.
 */
public final class Backend implements AutoCloseable {

  private final Engine engine;
  private final Object lock = new Object();
  private final VectorPasses passes;
  private boolean closed;

  /** A callback runs in the middle of an operation, which it must not disturb. */
  private boolean busy;

  private Backend(EngineChoice choice) {
    engine = choice.open();
    passes = new VectorPasses(engine);
  }

  /**
   * Opens the backend that {@code -Dconjugo.backend} names, on {@code -Dconjugo.threads} threads.
   * By default it is the best one on the CPU, on all cores.
   *
   * @throws dev.conjugo.kernels.BackendException if it cannot run here
   */
  public static Backend open() {
    return new Backend(new EngineChoice(null, null));
  }

  /** Opens auto, scalar, simd or cuda. */
  public static Backend open(String name) {
    return new Backend(new EngineChoice(EngineChoice.knownBackend(name), null));
  }

  /** The same on at most this many host threads. */
  public static Backend open(String name, int threads) {
    return new Backend(new EngineChoice(EngineChoice.knownBackend(name), threads));
  }

  /** scalar, simd or cuda. */
  public String name() {
    return engine.name();
  }

  /** A vector of n zeros, where n is at least 1. */
  public Vector zeros(int n) {
    requireSize(n);
    return call(open -> new Vector(this, open.allocate(n)));
  }

  /** A vector that holds a copy of the values. */
  public Vector vector(double[] values) {
    Vector vector = zeros(values.length);
    vector.set(values);
    return vector;
  }

  /** The inner product. */
  public double dot(Vector a, Vector b) {
    return call(open -> open.dot(a.on(this, a.length()), b.on(this, a.length())));
  }

  /** Adds alpha x to y. */
  public void axpy(double alpha, Vector x, Vector y) {
    if (x.equals(y)) {
      scale(1 + alpha, y);
    } else {
      run(open -> open.axpy(alpha, x.on(this, x.length()), y.on(this, x.length())));
    }
  }

  /** Multiplies x by alpha. */
  public void scale(double alpha, Vector x) {
    setMultiple(alpha, x, x);
  }

  /** Sets the second vector to the first. */
  public void copy(Vector from, Vector to) {
    setMultiple(1, from, to);
  }

  /** The Euclidean norm. */
  public double norm2(Vector x) {
    return call(open -> open.norm2(x.on(this, x.length())));
  }

  /** The largest magnitude; NaN if any entry is. */
  public double normInf(Vector x) {
    return call(open -> open.normInf(x.on(this, x.length())));
  }

  /**
   * The objective of n variables, ready to evaluate. Keeping to any bounds is up to you.
   *
   * @throws IllegalArgumentException if it has an L1 penalty, which has no gradient
   */
  public CompiledObjective compile(Objective objective, int n) {
    requireSize(n);
    ConstrainedSpec spec = objective.spec(null);
    if (spec.constraints().hasPenalty()) {
      throw new IllegalArgumentException(
          "An L1 penalty has no gradient: compile the objective without it");
    }
    return call(open -> new CompiledObjective(this, new Evaluations(open, spec.smooth(), n), n));
  }

  /**
   * Releases its threads, and the memory of all its vectors and objectives. Closing it again does
   * nothing.
   */
  @Override
  public void close() {
    runIfOpen(
        open -> {
          closed = true;
          open.close();
        });
  }

  @Override
  public String toString() {
    return engine.description();
  }

  private void setMultiple(double alpha, Vector from, Vector to) {
    run(
        open ->
            passes.setMultiple(alpha, from.on(this, from.length()), to.on(this, from.length())));
  }

  private static void requireSize(int n) {
    if (n < 1) {
      throw new IllegalArgumentException("The length must be at least 1, not " + n);
    }
  }

  <T> T call(Function<Engine, T> operation) {
    synchronized (lock) {
      if (closed || busy) {
        throw new IllegalStateException(
            closed ? "The backend is closed" : "A callback cannot use the backend that calls it");
      }
      busy = true;
      try {
        return operation.apply(engine);
      } finally {
        busy = false;
      }
    }
  }

  /** As {@link Objective#evaluate}, on this backend. */
  public double[] evaluate(Objective objective, String expression, double[] x) {
    if (!(objective.spec(null).smooth() instanceof FormulaSpec formula)) {
      throw new IllegalArgumentException("Only a formula has names to evaluate an expression in");
    }
    return call(open -> formula.evaluate(open, expression, x));
  }

  void run(Consumer<Engine> operation) {
    call(
        open -> {
          operation.accept(open);
          return open;
        });
  }

  void runIfOpen(Consumer<Engine> operation) {
    synchronized (lock) {
      if (!closed) {
        run(operation);
      }
    }
  }
}
