package dev.conjugo.internal.driver;

import java.nio.file.Path;

/** Where checkpoints go, and the iterations or the time between them. */
public record Cadence(Path file, long iterations, long nanoseconds) {}
