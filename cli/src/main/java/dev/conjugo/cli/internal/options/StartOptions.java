package dev.conjugo.cli.internal.options;

import dev.conjugo.cli.internal.problem.DataSource;
import dev.conjugo.cli.internal.problem.GivenValues;
import dev.conjugo.cli.internal.problem.Start;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.data.DataFile.Part;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a solve begins. */
final class StartOptions {
  private static final Pattern NAMED = Pattern.compile("(?s)\\s*[\\p{L}_][\\p{L}_0-9]*\\s*=[^=].*");

  @Option(
      names = "--start",
      paramLabel = "[NAME=]START",
      description =
          "A formula in i and n, a repeating list such as '(-1.2, 1)', or a file as for --data."
              + " With NAME= it starts one unknown, and is repeatable. Default: the problem's own, or 0.")
  private List<String> starts = new ArrayList<>();

  @Option(
      names = "--perturb",
      paramLabel = "A",
      converter = Numbers.Real.class,
      description = "Adds A sin(i) to the start.")
  private double perturbation;

  boolean isEmpty() {
    return starts.isEmpty();
  }

  double perturbation() {
    return perturbation;
  }

  List<DataSource> sources() {
    var sources = new ArrayList<DataSource>();
    DataSource.ofValues(whole(), null).ifPresent(sources::add);
    named().forEach((name, text) -> DataSource.ofValues(text, name).ifPresent(sources::add));
    return sources;
  }

  Start given(
      Map<DataSource, Part> files,
      Map<String, Double> parameters,
      @Nullable TestProblem builtIn,
      double amplitude) {
    BiFunction<@Nullable String, String, GivenValues> values =
        (name, text) ->
            new GivenValues(
                name == null ? "--start" : "--start " + name,
                text,
                DataSource.ofValues(text, name).map(files::get).orElse(null),
                parameters);
    var named = new LinkedHashMap<String, GivenValues>();
    named().forEach((name, text) -> named.put(name, values.apply(name, text)));
    String whole = whole();
    return new Start(whole == null ? null : values.apply(null, whole), named, builtIn, amplitude);
  }

  private @Nullable String whole() {
    if (starts.stream().allMatch(StartOptions::isNamed)) {
      return null;
    }
    if (starts.size() > 1) {
      throw new IllegalArgumentException(
          "--start comes once for all of x, or once for each unknown as NAME=START.");
    }
    return starts.get(0);
  }

  private Map<String, String> named() {
    return whole() == null ? Assignments.texts("--start", starts) : Map.of();
  }

  private static boolean isNamed(String text) {
    return NAMED.matcher(text).matches() && DataSource.find(text, null).isEmpty();
  }
}
