package dev.conjugo.internal;

import dev.conjugo.kernels.internal.compiler.syntax.Names;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Names that users type. */
public final class Ids {
  private Ids() {}

  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The choice with this id in any letter case, or an error that names the nearest. */
  public static <T> T find(String what, String id, Collection<T> choices, Function<T, String> ids) {
    String wanted = id.toLowerCase(Locale.ROOT);
    for (T choice : choices) {
      if (ids.apply(choice).equals(wanted)) {
        return choice;
      }
    }
    List<String> known = choices.stream().map(ids).toList();
    String nearest = Names.didYouMean(wanted, known);
    String list = known.isEmpty() ? "There is none" : "Choose from: " + String.join(", ", known);
    throw new IllegalArgumentException("Unknown %s '%s'.%s %s.".formatted(what, id, nearest, list));
  }
}
