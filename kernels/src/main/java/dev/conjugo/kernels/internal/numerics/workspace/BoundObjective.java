package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.hessian.Hessians;
import dev.conjugo.kernels.internal.engine.Engine;
import java.util.Optional;
import java.util.function.Function;

/** A function of a fixed number of variables, ready to be minimised on any engine. */
public interface BoundObjective {
  int size();

  /** The memory that its workspace takes, without what a driver or a preconditioner adds. */
  long bytes();

  /** The part of that which is data already on the heap. */
  default long givenBytes() {
    return 0;
  }

  BoundsAndPenalty constraints();

  /** That of the formula which it is, or which it adds a callback to. */
  Optional<Plan> formulaPlan();

  /** One form of that formula's Hessian. */
  default <T> Optional<T> hessian(Function<Hessians, Optional<T>> form) {
    return formulaPlan().map(Plan::hessians).flatMap(form);
  }

  /** The same function under these constraints, in place of its own. */
  BoundObjective under(BoundsAndPenalty constraints);

  /**
   * A workspace whose x is a copy of the start, moved within the bounds. It lives until the engine
   * closes.
   */
  Workspace open(Engine engine, double[] start);
}
