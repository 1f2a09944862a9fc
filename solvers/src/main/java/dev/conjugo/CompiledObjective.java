package dev.conjugo;

import dev.conjugo.internal.objective.Evaluations;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.IndexData;
import java.util.Objects;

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

  /**
   * Sets a parameter for the evaluations that follow, as {@link Solver#set(String, double)} does.
   */
  public CompiledObjective set(String name, double value) {
    backend.run(engine -> evaluations.set(name, formula -> formula.with(name, value)));
    return this;
  }

  /** Sets a data array. */
  public CompiledObjective set(String name, double[] values) {
    return set(name, Data.of(Objects.requireNonNull(values, "values")));
  }

  /** Sets a data array of this shape. */
  public CompiledObjective set(String name, double[] values, int... shape) {
    return set(name, Matrix.array(values, shape));
  }

  /** Sets an array of whole numbers. */
  public CompiledObjective set(String name, int[] values) {
    return set(name, new IndexData(Objects.requireNonNull(values, "values")));
  }

  /** Sets categories, numbered from 1 to {@code levels}. */
  public CompiledObjective set(String name, int[] categories, int levels) {
    return set(name, IndexData.ofCategories(name, categories, levels));
  }

  /** Sets a matrix. */
  public CompiledObjective set(String name, Matrix matrix) {
    return set(name, matrix.data());
  }

  private CompiledObjective set(String name, Data values) {
    backend.run(engine -> evaluations.set(name, formula -> formula.with(name, values)));
    return this;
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
