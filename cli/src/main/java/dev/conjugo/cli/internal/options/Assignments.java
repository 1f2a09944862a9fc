package dev.conjugo.cli.internal.options;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import picocli.CommandLine.TypeConversionException;

/** Reads the NAME=VALUE words of a repeated option, refusing a name that comes twice. */
final class Assignments {
  private Assignments() {}

  static Map<String, String> texts(String option, List<String> words) {
    Map<String, String> texts = new LinkedHashMap<>();
    for (String word : words) {
      int equals = word.indexOf('=');
      if (equals < 1 || equals == word.length() - 1) {
        throw new IllegalArgumentException(
            option + " takes a name, '=' and a value, not '" + word + "'.");
      }
      String name = word.substring(0, equals).strip();
      if (texts.put(name, word.substring(equals + 1)) != null) {
        throw new IllegalArgumentException(option + " gives '" + name + "' twice.");
      }
    }
    return texts;
  }

  static Map<String, Double> numbers(String option, List<String> words) {
    return numbers(option, words, new Numbers.Real()::convert);
  }

  /** A formula's, which may be infinite. */
  static Map<String, Double> parameters(List<String> words) {
    return numbers("--set", words, Numbers::realOrInfinite);
  }

  private static Map<String, Double> numbers(
      String option, List<String> words, ToDoubleFunction<String> reader) {
    Map<String, Double> numbers = new LinkedHashMap<>();
    for (Map.Entry<String, String> text : texts(option, words).entrySet()) {
      try {
        numbers.put(text.getKey(), reader.applyAsDouble(text.getValue()));
      } catch (TypeConversionException e) {
        throw new IllegalArgumentException(
            option + " " + text.getKey() + ": " + e.getMessage() + ".", e);
      }
    }
    return numbers;
  }
}
