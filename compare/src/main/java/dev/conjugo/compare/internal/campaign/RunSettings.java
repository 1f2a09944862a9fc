package dev.conjugo.compare.internal.campaign;

import dev.conjugo.Minimizer;
import dev.conjugo.Norm;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What every run of a campaign has in common. Null stands for no limit, or for the default. */
public record RunSettings(
    Norm norm,
    double tolerance,
    long maxIterations,
    @Nullable Long maxEvaluations,
    @Nullable Duration timeLimit,
    @Nullable String backend,
    @Nullable Integer threads,
    int repeats) {
  static final Duration UNLIMITED = Duration.ofNanos(Long.MAX_VALUE);

  /** The method under these settings; an IllegalArgumentException if one of them is bad. */
  public Minimizer impose(Minimizer method) {
    Minimizer.Builder builder =
        method.toBuilder()
            .norm(norm)
            .tolerance(tolerance)
            .maxIterations(maxIterations)
            .maxEvaluations(maxEvaluations == null ? Long.MAX_VALUE : maxEvaluations)
            .timeLimit(timeLimit == null ? UNLIMITED : timeLimit);
    if (backend != null) {
      builder.backend(backend);
    }
    if (threads != null) {
      builder.threads(threads);
    }
    return builder.build();
  }

  /** Stored with each run and compared on resuming, so its spelling is part of the format. */
  public String text() {
    List<String> parts = new ArrayList<>();
    parts.add("norm " + norm.id());
    parts.add("tolerance " + BigDecimal.valueOf(tolerance).stripTrailingZeros().toPlainString());
    parts.add("max-iterations " + maxIterations);
    if (maxEvaluations != null) {
      parts.add("max-evaluations " + maxEvaluations);
    }
    if (timeLimit != null) {
      parts.add("time-limit " + (timeLimit.getSeconds() + timeLimit.getNano() / 1e9));
    }
    String engine = backend == null ? System.getProperty("conjugo.backend", "auto") : backend;
    String cores = Integer.toString(Runtime.getRuntime().availableProcessors());
    parts.add("backend " + engine.toLowerCase(Locale.ROOT));
    parts.add(
        "threads " + (threads == null ? System.getProperty("conjugo.threads", cores) : threads));
    parts.add("repeats " + repeats);
    return String.join("; ", parts);
  }
}
