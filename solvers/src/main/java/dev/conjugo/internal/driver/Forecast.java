package dev.conjugo.internal.driver;

import java.util.List;

/** What an {@code Explanation} shows. */
public record Forecast(
    String path,
    List<String> findings,
    String algorithm,
    long bytes,
    long freeBytes,
    String backend,
    String backendDescription) {}
