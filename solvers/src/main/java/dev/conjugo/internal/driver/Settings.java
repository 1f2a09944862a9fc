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
    @Nullable CheckpointSchedule checkpoints) {}
