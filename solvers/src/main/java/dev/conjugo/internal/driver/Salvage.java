package dev.conjugo.internal.driver;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Carries a solve's best point on the exception that ended it, which thus stays the same object.
 */
public final class Salvage extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final transient @Nullable Outcome outcome;

  Salvage(Outcome outcome) {
    super(
        "The best point so far, with f = " + outcome.f() + ", is in Result.salvagedFrom(exception)",
        null,
        false,
        false);
    this.outcome = outcome;
  }

  /** The latest one on this exception, or else on its nearest cause that has one. */
  public static Optional<Outcome> find(Throwable thrown) {
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Throwable link = thrown; link != null && seen.add(link); link = link.getCause()) {
      Throwable[] suppressed = link.getSuppressed();
      for (int k = suppressed.length - 1; k >= 0; k--) {
        if (suppressed[k] instanceof Salvage salvage) {
          return Optional.ofNullable(salvage.outcome);
        }
      }
    }
    return Optional.empty();
  }
}
