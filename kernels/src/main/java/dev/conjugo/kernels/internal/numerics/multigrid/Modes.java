package dev.conjugo.kernels.internal.numerics.multigrid;

/**
 * Vectors of low energy, which the coarse levels must be able to represent.
 *
 * @param values for each variable, its entry in each of them
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Modes(int count, double[] values) {}
