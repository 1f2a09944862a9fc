package dev.conjugo.internal.driver;

import dev.conjugo.internal.auto.MethodRequest;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A minimizer's settings, as the driver takes them. */
public record Settings(
    MethodRequest request,
    StoppingCriteria criteria,
    Budget budget,
    EngineChoice engine,
    IterationObserver observer,
    BooleanSupplier cancelled,
    @Nullable CheckpointSchedule checkpoints) {
  /** For a solve of a changed objective, which no checkpoint could resume. */
  Settings withoutCheckpoints(StoppingCriteria others) {
    return new Settings(request, others, budget, engine, observer, cancelled, null);
  }
}
