package dev.conjugo.cli.internal.options;

import dev.conjugo.cli.internal.problem.DataSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.TypeConversionException;

/** Reads the NAME=VALUE words of a repeated option, refusing a name that comes twice. */
final class Assignments {
  private static final Pattern NAMED =
      Pattern.compile("(?s)\\s*[\\p{L}_][\\p{L}_0-9]*\\s*(\\[[\\p{L}_0-9,\\s]*])?\\s*=[^=].*");

  private Assignments() {}

  /** The one word that is for all of x; null if there is none, or each names an unknown. */
  static @Nullable String whole(String option, String label, List<String> words) {
    if (words.stream()
        .allMatch(text -> NAMED.matcher(text).matches() && DataSource.find(text, null).isEmpty())) {
      return null;
    }
    if (words.size() > 1) {
      throw new IllegalArgumentException(
          "%s comes once for all of x, or once for each unknown as NAME=%s."
              .formatted(option, label));
    }
    return words.get(0);
  }

  /** The words by the unknown that each names; empty if one is for all of x. */
  static Map<String, String> named(String option, String label, List<String> words) {
    return whole(option, label, words) == null ? texts(option, words) : Map.of();
  }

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
