package dev.conjugo.kernels.internal.compiler.syntax;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToIntFunction;

/** Guesses which name a mistyped one stands for. */
public final class Names {
  private static final int LONGEST_WORTH_GUESSING = 100;

  private Names() {}

  /** The known name fewest edits away, ignoring case, unless even that one is too unlike. */
  public static Optional<String> nearest(String name, Collection<String> known) {
    ToIntFunction<String> distance =
        other -> edits(name.toLowerCase(Locale.ROOT), other.toLowerCase(Locale.ROOT));
    return known.stream()
        .filter(other -> Math.max(name.length(), other.length()) <= LONGEST_WORTH_GUESSING)
        .min(Comparator.comparingInt(distance))
        .filter(other -> distance.applyAsInt(other) <= Math.max(1, name.length() / 2));
  }

  /** A question to put after a message, or nothing. */
  public static String didYouMean(String name, Collection<String> known) {
    return nearest(name, known).map(near -> " Did you mean '" + near + "'?").orElse("");
  }

  /** Insertions, deletions, substitutions and swaps of neighbours. */
  private static int edits(String a, String b) {

    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int substitution = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(substitution, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
        if (i > 1 && j > 1 && a.startsWith("" + b.charAt(j - 1) + b.charAt(j - 2), i - 2)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
