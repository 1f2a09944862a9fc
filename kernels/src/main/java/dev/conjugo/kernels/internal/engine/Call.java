package dev.conjugo.kernels.internal.engine;

/** A pass with what it is to run on, as part of a {@link Sequence}. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Call(Pass pass, Vector[] arrays, double[] registers) {}
