package dev.conjugo.internal.driver;

import java.nio.file.Path;

/** Where checkpoints go, and the iterations or the time between them. */
public record CheckpointSchedule(Path file, long iterations, long nanoseconds) {}
