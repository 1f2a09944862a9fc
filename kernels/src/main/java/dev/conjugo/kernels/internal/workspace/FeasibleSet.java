package dev.conjugo.kernels.internal.workspace;

import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;

/** Where x may lie. Every pass forms its points through {@link #project}. */
@FunctionalInterface
public interface FeasibleSet {
  FeasibleSet UNCONSTRAINED = (value, at) -> value;

  /** The feasible value nearest to this one, for the variable at an address. */
  Expr project(Expr value, Address at);
}
