package dev.conjugo.compare.internal.report;

import dev.conjugo.compare.internal.results.Measurement;
import java.util.Locale;

/** A measure of the work of a run. */
public enum Cost {
  ITERATIONS,
  EVALUATIONS,
  TIME;

  /** Infinite for a failure. Never zero, so that a start that is a solution gives ratios of 1. */
  public double of(Measurement run) {
    if (!run.solved()) {
      return Double.POSITIVE_INFINITY;
    }
    return switch (this) {
      case ITERATIONS -> Math.max(1, run.iterations());
      case EVALUATIONS -> Math.max(1, run.evaluations());
      case TIME -> Math.max(1e-9, run.seconds());
    };
  }

  /** Whether a costs less than b; a time must be more than 5% less. */
  public boolean prefers(Measurement a, Measurement b) {
    return of(a) < (this == TIME ? 0.95 : 1) * of(b);
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
