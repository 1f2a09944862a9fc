package dev.conjugo.internal.checkpoint;

import dev.conjugo.internal.checkpoint.CheckpointFile.Field;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Gives the fields of format 1 the names that they have now. That format has its fields in a fixed
 * order, and its identities as sentences.
 */
final class Format1 {
  private static final Pattern FORMULA =
      Pattern.compile("formula (\\w+) with parameters and data (\\w+)");
  private static final String OPTIONS =
      "(?:(?:[a-z]+ [-0-9.e]+|dense|as-printed|Powell restart)(?:, )?)+";
  private static final Pattern METHOD =
      Pattern.compile(
          "(?s)(?<method>.*?)(?: \\((?<options>"
              + OPTIONS
              + ")\\))?"
              + ", (?<search>[a-z-]*wolfe|exact|armijo)(?: \\((?<constants>[^()]*)\\))?"
              + "(?:, (?<preconditioner>[^;]*preconditioner[^;]*))?(?<alternation>; in turns with .*)?");

  private final CheckpointFile file;
  private final Map<String, Field> fields;
  private long vectorBytes;

  Format1(CheckpointFile file, Map<String, Field> fields) {
    this.file = file;
    this.fields = fields;
  }

  /** Fills in the fields. Those of auto's alternation are left out, so that it restarts. */
  Header index() {
    int n = (int) file.count(file.next(Long.BYTES));
    vectorBytes = (long) Double.BYTES * n;
    Map<String, String> objective = objective(file.text(file.nextWithLength()));
    Map<String, String> directions = directions(file.text(file.nextWithLength()));
    indexDescent();
    String method = directions.getOrDefault("method", "");
    if (directions.containsKey("history") || directions.containsKey("memory")) {
      indexQuasiNewton(directions.containsKey("memory"), n);
    } else if (!method.equals("auto")) {
      numbers("conjugate-gradient/", "preconditioner-dropped transformed gz dMd since-restart");
    }
    return new Header(n, objective, directions, Set.of("auto", "lbfgs", "pkt").contains(method));
  }

  private void indexDescent() {
    vectors("x iterate/g line/d");
    numbers("counters/", "iterations evaluations restarts nanoseconds");
    numbers("iterate/", "start/step start/f start/gg start/g-max start-size");
    numbers("iterate/", "here/step here/f here/gg here/g-max noise");
    if (count("best-point/passed-over") != 0) {
      numbers("best-point/point/", "step f gg g-max");
      vectors("best-point/x");
    }
    if (count("line/has-first-probe") != 0) {
      numbers("line/first-probe/", "step f gd gg gy yy g-max");
    }
    numbers("line/", "gd dd step conjugate");
    numbers("iterate/", "last-decrease");
    numbers("stall/", "f gradient idle-iterations failures");
  }

  private void indexQuasiNewton(boolean dense, int n) {
    String section = "quasi-newton/";
    numbers(section, "preconditioner-dropped scale");
    if (dense) {
      if (count(section + "empty") == 0) {
        fields.put(section + "matrix", file.next(vectorBytes * n));
      }
      return;
    }
    long pairs = count(section + "pairs");
    for (int j = 0; j < pairs; j++) {
      vectors(section + "s." + j + " " + section + "y." + j);
      for (int i = 0; i <= j; i++) {
        numbers(section, "ys." + j + "." + i + " yy." + j + "." + i);
      }
    }
  }

  private static Map<String, String> objective(String sentence) {
    Matcher formula = FORMULA.matcher(sentence);
    return formula.matches()
        ? Map.of(
            "kind",
            "formula",
            "text-checksum",
            formula.group(1),
            "values-checksum",
            formula.group(2))
        : Map.of("kind", "callback");
  }

  private Map<String, String> directions(String sentence) {
    Matcher parts = METHOD.matcher(sentence);
    if (!parts.matches()) {
      throw file.refusal("is corrupt: '" + sentence + "' names no method");
    }
    if (parts.group("alternation") != null) {
      return Map.of("method", "auto");
    }
    var ids = new TreeMap<>(Map.of("powell-restart", "false", "first-trial", "adaptive"));
    ids.put("method", parts.group("method"));
    ids.put("search", parts.group("search"));
    String preconditioner = parts.group("preconditioner");
    ids.put(
        "preconditioner",
        preconditioner == null ? "none" : preconditioner.contains("user") ? "user" : "hessian");
    Stream.of(parts.group("options"), parts.group("constants"))
        .filter(Objects::nonNull)
        .flatMap(list -> Stream.of(list.split(", ", -1)))
        .forEach(
            option -> {
              int space = option.lastIndexOf(' ');
              if (option.equals("Powell restart")) {
                ids.put("powell-restart", "true");
              } else if (space < 0) {
                ids.put("memory", option);
              } else {
                ids.put(option.substring(0, space).replace(' ', '-'), option.substring(space + 1));
              }
            });
    return ids;
  }

  private long count(String name) {
    Field field = file.next(Long.BYTES);
    fields.put(name, field);
    return file.count(field);
  }

  private void numbers(String prefix, String names) {
    for (String name : names.split(" ", -1)) {
      fields.put(prefix + name, file.next(Long.BYTES));
    }
  }

  private void vectors(String names) {
    for (String name : names.split(" ", -1)) {
      fields.put(name, file.next(vectorBytes));
    }
  }
}
