package dev.conjugo.kernels.internal.numerics.workspace;

/** The measured inner products of a new direction d, with the gradient and with itself. */
public record DirectionProducts(double gd, double dd) {}
