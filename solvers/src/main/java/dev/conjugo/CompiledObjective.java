package dev.conjugo;

import dev.conjugo.internal.objective.Evaluations;

/**
 * An objective of a fixed number of variables, compiled for one {@link Backend} and released with
 * it. A formula runs where the vectors are. A callback gets its arrays by copies from and to a GPU.
 */
public final class CompiledObjective {
  private final Backend backend;
  private final Evaluations evaluations;
  private final int n;

  CompiledObjective(Backend backend, Evaluations evaluations, int n) {
    this.backend = backend;
    this.evaluations = evaluations;
    this.n = n;
  }

  /** The number of variables. */
  public int size() {
    return n;
  }

  /** f at x. It costs as much as {@link #valueAndGradient}. */
  public double value(Vector x) {
    return backend.call(engine -> evaluations.value(x.on(backend, n)));
  }

  /** Gives f at x, and sets another vector to the gradient there. */
  public double valueAndGradient(Vector x, Vector gradient) {
    if (x.equals(gradient)) {
      throw new IllegalArgumentException("The gradient needs a vector other than x");
    }
    return backend.call(
        engine -> evaluations.valueAndGradient(x.on(backend, n), gradient.on(backend, n)));
  }

  /**
   * Sets the product to the Hessian at x times v. It is exact for a formula, and for a callback a
   * difference of two gradients.
   */
  public void hessianProduct(Vector x, Vector v, Vector product) {
    backend.run(
        engine ->
            evaluations.hessianProduct(x.on(backend, n), v.on(backend, n), product.on(backend, n)));
  }
}
