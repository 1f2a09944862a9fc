package dev.conjugo.internal.driver;

import dev.conjugo.kernels.internal.formula.Block;
import java.util.List;

/** What a {@code Result} shows. */
@SuppressWarnings("ArrayRecordComponent") // Too large to copy, and never compared.
public record Outcome(
    double[] x,
    double f,
    double gradientNorm,
    Verdict verdict,
    List<Block> unknowns,
    int atBounds,
    long iterations,
    long evaluations,
    long restarts,
    double seconds,
    String method,
    String algorithm,
    String backend,
    String backendDescription,
    int threads) {}
