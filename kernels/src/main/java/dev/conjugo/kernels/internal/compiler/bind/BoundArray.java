package dev.conjugo.kernels.internal.compiler.bind;

import dev.conjugo.kernels.internal.ir.Expr;
import java.util.List;

/**
 * An expression at each value of some variables, whose ranges its context holds. The last moves
 * fastest.
 */
public record BoundArray(BoundFormula formula, List<Expr> variables) {}
