package dev.conjugo.kernels.internal.numerics.preconditioner;

/**
 * How far a Hessian is changed to make it positive definite.
 *
 * @param reach the share of 1 + |x| by which a row may step; rows of a block add to each other's
 *     steps, so they get half of it
 * @param dominance by what factor a raised diagonal entry outweighs the rest of its row
 * @param tempering the share of a concave root's curvature that multigrid leaves out
 */
public record Safeguards(double reach, double dominance, double tempering) {}
