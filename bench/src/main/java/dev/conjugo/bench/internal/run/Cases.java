package dev.conjugo.bench.internal.run;

import dev.conjugo.bench.internal.suite.Suite;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.openjdk.jmh.runner.BenchmarkList;
import org.openjdk.jmh.runner.BenchmarkListEntry;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.VerboseMode;

/** The cases that the suites' annotations define. */
public final class Cases {
  private static final String PACKAGE = Suite.class.getPackageName() + ".";

  private Cases() {}

  /** The benchmark with the first value of each parameter. */
  public static Case usual(String benchmark) {
    return usual(entry(benchmark));
  }

  /** The case with each value that its benchmark's annotation lists for a parameter. */
  public static List<Case> every(String parameter, Case one) {
    String[] values = entry(one.benchmark()).getParams().get().get(parameter);
    return across(List.of(one), parameter, List.of(Objects.requireNonNull(values)));
  }

  /** Every combination of the parameters of the benchmarks that the options name. */
  public static List<Case> selected(Options options) {
    var cases = new ArrayList<Case>();
    for (BenchmarkListEntry entry : find(options.getIncludes(), options.getExcludes())) {
      List<Case> grid = List.of(usual(entry));
      for (var parameter : new TreeMap<>(entry.getParams().get()).entrySet()) {
        String name = parameter.getKey();
        grid = across(grid, name, options.getParameter(name).orElse(List.of(parameter.getValue())));
      }
      cases.addAll(grid);
    }
    return cases;
  }

  /** Each case with each value of a parameter; those without that parameter stay as they are. */
  public static List<Case> across(List<Case> cases, String name, Collection<String> values) {
    return cases.stream()
        .flatMap(
            one ->
                values.stream().map(value -> one.get(name).isEmpty() ? one : one.with(name, value)))
        .distinct()
        .toList();
  }

  /** The names of the parameters of all benchmarks. */
  public static List<String> parameterNames() {
    return find(List.of(), List.of()).stream()
        .flatMap(entry -> entry.getParams().get().keySet().stream())
        .distinct()
        .sorted()
        .toList();
  }

  /** The regular expression that matches just this benchmark. */
  static String pattern(String benchmark) {
    return "^" + Pattern.quote(PACKAGE + benchmark) + "$";
  }

  private static Case usual(BenchmarkListEntry entry) {
    var parameters = new TreeMap<String, String>();
    entry.getParams().get().forEach((name, values) -> parameters.put(name, values[0]));
    return new Case(entry.getUsername().substring(PACKAGE.length()), parameters);
  }

  private static BenchmarkListEntry entry(String benchmark) {
    return find(List.of(pattern(benchmark)), List.of()).iterator().next();
  }

  private static Set<BenchmarkListEntry> find(List<String> includes, List<String> excludes) {
    var nowhere = new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8);
    return BenchmarkList.defaultList()
        .find(
            OutputFormatFactory.createFormatInstance(nowhere, VerboseMode.SILENT),
            includes,
            excludes);
  }
}
