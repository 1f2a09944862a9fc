package dev.conjugo.cli.internal.output;

import dev.conjugo.Unknown;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * What the numbers of categories stand for.
 *
 * @param byArray the labels of each array of categories
 * @param arrays gives, for each index of an unknown, the array whose categories it runs over
 */
public record Labels(
    Map<String, List<String>> byArray, Function<String, List<Optional<String>>> arrays) {
  /** Those of one index of an unknown; empty if it has none. */
  List<String> of(Unknown unknown, int axis) {
    List<Optional<String>> own = arrays.apply(unknown.name());
    return axis < own.size() ? own.get(axis).map(byArray::get).orElse(List.of()) : List.of();
  }

  boolean occurIn(Unknown unknown) {
    return IntStream.range(0, unknown.shape().size())
        .anyMatch(axis -> !of(unknown, axis).isEmpty());
  }
}
