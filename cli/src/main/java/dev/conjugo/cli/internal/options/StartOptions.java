package dev.conjugo.cli.internal.options;

import dev.conjugo.cli.internal.problem.DataSource;
import dev.conjugo.cli.internal.problem.GivenValues;
import dev.conjugo.cli.internal.problem.Start;
import dev.conjugo.compare.TestProblem;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a solve begins. */
final class StartOptions {

  @Option(
      names = "--start",
      paramLabel = "[NAME=]START",
      description =
          "A formula in i and n, a repeating list such as '(-1.2, 1)', or a file as for --data."
              + " With NAME= or 'NAME[i, j]=' it starts one unknown, and is repeatable. A formula may use data, normal() and uniform(). Default: the problem's own, or 0.")
  private List<String> starts = new ArrayList<>();

  @Option(
      names = "--perturb",
      paramLabel = "A",
      converter = Numbers.Real.class,
      description = "Adds A sin(i) to the start.")
  private double perturbation;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Of normal() and uniform() in a start. Default: 1.")
  private long seed = 1;

  boolean isEmpty() {
    return starts.isEmpty();
  }

  double perturbation() {
    return perturbation;
  }

  List<DataSource> sources() {
    var sources = new ArrayList<DataSource>();
    DataSource.ofValues(whole(), null).ifPresent(sources::add);
    named()
        .forEach(
            (name, text) ->
                DataSource.ofValues(text, Start.unknownIn(name)).ifPresent(sources::add));
    return sources;
  }

  Start given(
      DataOptions.Contents files,
      Map<String, Double> parameters,
      @Nullable TestProblem builtIn,
      double amplitude) {
    BiFunction<@Nullable String, String, GivenValues> values =
        (name, text) ->
            new GivenValues(
                name == null ? "--start" : "--start " + name,
                text,
                DataSource.ofValues(text, name == null ? null : Start.unknownIn(name))
                    .map(files.others()::get)
                    .orElse(null),
                parameters);
    var named = new LinkedHashMap<String, GivenValues>();
    named().forEach((name, text) -> named.put(name, values.apply(name, text)));
    String whole = whole();
    return new Start(
        whole == null ? null : values.apply(null, whole),
        named,
        builtIn,
        amplitude,
        files.arrays(),
        seed);
  }

  private @Nullable String whole() {
    return Assignments.whole("--start", "START", starts);
  }

  private Map<String, String> named() {
    return Assignments.named("--start", "START", starts);
  }
}
