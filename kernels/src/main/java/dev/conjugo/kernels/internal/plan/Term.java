package dev.conjugo.kernels.internal.plan;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Piece;

/**
 * Values that are functions of x, of arrays and of global sums. The Hessian of f is the sum of all
 * terms' own second derivatives, each times its weight.
 *
 * @param weight the derivative of f with respect to the value at each point
 */
record Term(Piece piece, Expr weight) {}
