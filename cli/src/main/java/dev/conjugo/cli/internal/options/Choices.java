package dev.conjugo.cli.internal.options;

import dev.conjugo.Protocol;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.internal.Ids;
import dev.conjugo.kernels.internal.compiler.syntax.Names;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Words that must be one of a known few. */
public final class Choices {
  private Choices() {}

  /** The message for a word that is none of them, with the nearest if one is near. */
  public static String unknown(String kind, String word, Collection<String> known) {
    String hint = Names.didYouMean(word, known);
    return "Unknown " + kind + " '" + word + "'." + hint;
  }

  /** The test functions, and then the applications. */
  public static List<TestProblem> problems() {
    return Stream.concat(TestProblem.all().stream(), TestProblem.applications().stream()).toList();
  }

  static Protocol protocol(String option, String id) {
    return Ids.find(option, id, List.of(Protocol.values()), Protocol::id);
  }
}
