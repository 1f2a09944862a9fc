package dev.conjugo.compare.internal.results;

import dev.conjugo.Status;

/** The figures of one run. Users see them as a {@code Run}, which describes each. */
public record Measurement(
    String method,
    Instance instance,
    String status,
    long iterations,
    long evaluations,
    double seconds,
    double f,
    double gradientNorm) {

  public boolean solved() {
    return status.equals(Status.CONVERGED.id());
  }
}
