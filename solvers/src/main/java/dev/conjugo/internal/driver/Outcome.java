package dev.conjugo.internal.driver;

import dev.conjugo.kernels.internal.compiler.bind.Block;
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
    int threads) {
  /** With the work and the time that came after it. */
  Outcome recounted(Counters counters) {
    return new Outcome(
        x,
        f,
        gradientNorm,
        verdict,
        unknowns,
        atBounds,
        counters.iterations(),
        counters.evaluations(),
        counters.restarts(),
        counters.seconds(),
        method,
        algorithm,
        backend,
        backendDescription,
        threads);
  }
}
