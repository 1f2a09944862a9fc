package dev.conjugo.internal.checkpoint;

import java.util.Map;

/**
 * What a checkpoint says of its solve, as ids and values.
 *
 * @param byAuto whether {@code auto} chose the directions, or may have
 */
public record Header(
    int n, Map<String, String> objective, Map<String, String> directions, boolean byAuto) {}
