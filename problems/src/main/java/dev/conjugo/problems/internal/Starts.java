package dev.conjugo.problems.internal;

import dev.conjugo.kernels.internal.compiler.bind.Tabulation;
import dev.conjugo.kernels.internal.data.Data;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;

/** Starting points, from the text that a user or the catalogue gives. */
public final class Starts {
  private Starts() {}

  /**
   * The point of n entries that the text describes: a list such as {@code (-1.2, 1)}, which
   * repeats, or a formula in i and n such as {@code 1 - i/n}. A list's entries may be formulas in
   * n.
   */
  public static double[] of(String text, int n) {
    return of(text, n, Map.of());
  }

  /** The same, where a formula may use these parameters too. */
  public static double[] of(String text, int n, Map<String, Double> parameters) {
    return repeat(finite(pattern("the start", text, n, parameters), text), n);
  }

  /**
   * The same for an array of this shape. A formula may use these indices, or one that counts
   * through them all, and data and random numbers.
   */
  public static double[] of(
      String text,
      List<String> indices,
      List<Integer> shape,
      Map<String, Double> parameters,
      Map<String, Data> data,
      Random random) {
    int n = shape.stream().reduce(1, Math::multiplyExact);

    return repeat(
        finite(
            pattern(
                "the start",
                text,
                n,
                parameters,
                formula ->
                    Tabulation.values(
                        formula,
                        indices,
                        indices.size() == 1 ? List.of(n) : shape,
                        parameters,
                        data,
                        random)),
            text),
        n);
  }

  /**
   * The same for what an option names, where inf is a number too. One value for all is not
   * repeated.
   */
  public static double[] bounds(String option, String text, int n, Map<String, Double> parameters) {
    double[] pattern =
        pattern(option, text.replaceAll("(?i)\\binf(inity)?\\b", "(1/0)"), n, parameters);
    return Arrays.stream(pattern).allMatch(value -> value == pattern[0])
        ? new double[] {pattern[0]}
        : repeat(pattern, n);
  }

  private static double[] pattern(String role, String text, int n, Map<String, Double> parameters) {
    return pattern(role, text, n, parameters, formula -> Tabulation.values(formula, n, parameters));
  }

  private static double[] pattern(
      String role,
      String text,
      int n,
      Map<String, Double> parameters,
      Function<String, double[]> ofFormula) {
    List<String> entries = entries(text.strip());
    if (entries.size() == 1 && !isNumber(entries.get(0))) {
      return ofFormula.apply(text.strip().startsWith("[") ? entries.get(0) : text);
    }
    if (entries.size() > n) {
      throw new IllegalArgumentException(
          role + " lists " + entries.size() + " values, but n = " + n);
    }
    double[] pattern = new double[entries.size()];
    for (int k = 0; k < pattern.length; k++) {
      String entry = entries.get(k);
      if (entry.isEmpty()) {
        throw new IllegalArgumentException("entry " + (k + 1) + " of " + role + " is empty");
      }
      pattern[k] =
          isNumber(entry) ? Double.parseDouble(entry) : Tabulation.value(entry, n, parameters);
    }
    return pattern;
  }

  /** Adds {@code amplitude * sin(i)} to entry i = 1..n, in place, and returns x. */
  public static double[] perturb(double[] x, double amplitude) {
    if (!Double.isFinite(amplitude)) {
      throw new IllegalArgumentException("the perturbation must be finite, not " + amplitude);
    }
    if (amplitude != 0) {
      // By the addition theorem, since StrictMath is slow and Math differs between processors.
      double[] sines = new double[(int) Math.sqrt(x.length) + 1];
      double[] cosines = new double[sines.length];
      for (int j = 0; j < sines.length; j++) {
        sines[j] = StrictMath.sin(j + 1);
        cosines[j] = StrictMath.cos(j + 1);
      }
      for (int first = 0; first < x.length; first += sines.length) {
        double sine = StrictMath.sin(first);
        double cosine = StrictMath.cos(first);
        for (int j = 0; j < sines.length && first + j < x.length; j++) {
          x[first + j] += amplitude * (sine * cosines[j] + cosine * sines[j]);
        }
      }
    }
    return x;
  }

  private static double[] repeat(double[] pattern, int n) {
    if (pattern.length == n) {
      return pattern;
    }
    double[] x = new double[n];
    System.arraycopy(pattern, 0, x, 0, pattern.length);
    for (long filled = pattern.length; filled < n; filled *= 2) {
      System.arraycopy(x, 0, x, (int) filled, (int) Math.min(filled, n - filled));
    }
    return x;
  }

  /** Splits at the commas outside brackets, ignoring one pair of brackets around the whole. */
  private static List<String> entries(String text) {
    String list = isBracketed(text) ? text.substring(1, text.length() - 1) : text;
    List<String> entries = new ArrayList<>();
    int depth = 0;
    int from = 0;
    for (int k = 0; k < list.length(); k++) {
      depth += nesting(list.charAt(k));
      if (list.charAt(k) == '#') {
        return List.of(text); // Only a formula has comments, and they may hold commas.
      }
      if (depth == 0 && list.charAt(k) == ',') {
        entries.add(list.substring(from, k).strip());
        from = k + 1;
      }
    }
    entries.add(list.substring(from).strip());
    return entries;
  }

  private static boolean isBracketed(String text) {
    if (!text.startsWith("(") && !text.startsWith("[")) {
      return false;
    }
    int depth = 0;
    for (int k = 0; k < text.length(); k++) {
      depth += nesting(text.charAt(k));
      if (depth == 0) {
        return k == text.length() - 1;
      }
    }
    return false;
  }

  private static int nesting(char c) {
    return c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
  }

  /** Stricter than Double.parseDouble, which also takes "1f", "NaN" and hexadecimal. */
  private static boolean isNumber(String text) {
    for (int k = 0; k < text.length(); k++) {
      if ("0123456789+-.eE".indexOf(text.charAt(k)) < 0) {
        return false;
      }
    }
    try {
      Double.parseDouble(text);
      return true;
    } catch (NumberFormatException notANumber) {
      return false;
    }
  }

  private static double[] finite(double[] x, String text) {
    for (int i = 0; i < x.length; i++) {
      if (!Double.isFinite(x[i])) {
        throw new IllegalArgumentException(
            "the start " + text.strip() + " is " + x[i] + " at i = " + (i + 1));
      }
    }
    return x;
  }
}
