package dev.conjugo.problems.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.conjugo.kernels.internal.compiler.syntax.Names;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * The built-in test functions and applications, read from one resource file for each class of
 * structure.
 *
 * <p>An entry there is an {@code [id]} line followed by {@code key: value} lines; an indented line
 * continues the value above it.
 */
public final class Catalogue {
  private static final List<String> FAMILIES =
      List.of(
          "diagonal",
          "blocks of 2",
          "blocks of 4",
          "chain",
          "arrow",
          "strided",
          "global sums",
          "prefix sums",
          "small dense");

  private static final String APPLICATIONS = "applications";

  private Catalogue() {}

  /** Every test function, class by class. */
  public static List<Problem> all() {
    return members(FAMILIES);
  }

  /** The problems on grids, meshes and matrices, which are not among {@link #all}. */
  public static List<Problem> applications() {
    return members(List.of(APPLICATIONS));
  }

  /** The test functions, and then the applications. */
  public static List<Problem> withApplications() {
    return members(everyFamily());
  }

  private static List<String> everyFamily() {
    List<String> families = new ArrayList<>(FAMILIES);
    families.add(APPLICATIONS);
    return families;
  }

  private static List<Problem> members(List<String> families) {
    List<Problem> problems = new ArrayList<>();
    for (String family : families) {
      String text = read(family);
      for (int at = text.indexOf("\n["); at >= 0; at = text.indexOf("\n[", at + 1)) {
        problems.add(parse(text, at, family));
      }
    }
    return List.copyOf(problems);
  }

  /** The problem with this id, in any letter case; an IllegalArgumentException if there is none. */
  public static Problem find(String id) {
    String wanted = id.toLowerCase(Locale.ROOT);
    for (String family : everyFamily()) {
      String text = read(family);
      int at = text.indexOf("\n[" + wanted + "]\n");
      if (at >= 0) {
        return parse(text, at, family);
      }
    }
    String hint =
        Names.nearest(wanted, withApplications().stream().map(Problem::id).toList())
            .map(nearest -> "; did you mean '" + nearest + "'?")
            .orElse("");
    throw new IllegalArgumentException("unknown problem '" + id + "'" + hint);
  }

  private static Problem parse(String text, int at, String family) {
    int end = text.indexOf("\n[", at + 1);
    String[] lines = text.substring(at + 1, end < 0 ? text.length() : end).split("\n", 0);
    Map<String, String> fields = new HashMap<>();
    String key = "";
    for (int k = 1; k < lines.length; k++) {
      String line = lines[k];
      if (line.startsWith(" ")) {
        fields.put(key, String.join(" ", fields.get(key), line.strip()));
      } else {
        key = line.substring(0, line.indexOf(':'));
        fields.put(key, line.substring(key.length() + 1).strip());
      }
    }
    String id = lines[0].substring(1, lines[0].length() - 1);
    boolean applied = family.equals(APPLICATIONS);
    return new Problem(
        id,
        applied
            ? resource(fields.getOrDefault("formula", id) + ".formula").strip()
            : required(fields, "f"),
        data(fields),
        required(fields, "start"),
        Sizes.parse(required(fields, "n")),
        family,
        required(fields, "minimum"),
        required(fields, "source"),
        fields.getOrDefault("notes", ""),
        "unconfirmed".equals(fields.get("status")),
        applied ? application(id, fields) : null);
  }

  private static Application application(String id, Map<String, String> fields) {
    String tolerance = fields.get("tolerance");
    return Application.of(
        id,
        Integer.parseInt(required(fields, "usual n")),
        tolerance == null ? Problem.USUAL_TOLERANCE : Double.parseDouble(tolerance));
  }

  private static Map<String, double[]> data(Map<String, String> fields) {
    Map<String, double[]> arrays = new HashMap<>();
    for (Map.Entry<String, String> field : fields.entrySet()) {
      if (field.getKey().startsWith("data ")) {
        String[] words = field.getValue().split(" ", 0);
        double[] values = new double[words.length];
        for (int k = 0; k < words.length; k++) {
          values[k] = Double.parseDouble(words[k]);
        }
        arrays.put(field.getKey().substring("data ".length()), values);
      }
    }
    return Map.copyOf(arrays);
  }

  private static String required(Map<String, String> fields, String key) {
    return Objects.requireNonNull(fields.get(key), key);
  }

  private static String read(String family) {
    return resource(family.replace(' ', '-').concat(".txt"));
  }

  private static String resource(String name) {
    try (InputStream in = Objects.requireNonNull(Catalogue.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r", "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
