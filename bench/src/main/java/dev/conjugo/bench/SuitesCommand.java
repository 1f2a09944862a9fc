package dev.conjugo.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.report.MachineFacts;
import dev.conjugo.bench.internal.report.Report;
import dev.conjugo.bench.internal.run.Case;
import dev.conjugo.bench.internal.run.CaseResult;
import dev.conjugo.bench.internal.run.CaseRunner;
import dev.conjugo.bench.internal.run.Cases;
import dev.conjugo.bench.internal.scorecard.QuickSet;
import dev.conjugo.bench.internal.scorecard.Scorecard;
import dev.conjugo.bench.internal.scorecard.SolutionTargets;
import dev.conjugo.bench.internal.scorecard.Target;
import dev.conjugo.bench.internal.suite.Suite;
import dev.conjugo.internal.Ids;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.format.ResultFormatFactory;
import org.openjdk.jmh.results.format.ResultFormatType;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.Options;

/** Runs the quick set, the benchmarks that JMH's options name, or rows of the targets. */
final class SuitesCommand {
  private final Options options;
  private final List<Consumer<Scorecard>> targets;
  private final List<Case> cases;

  private SuitesCommand(Options options, List<Consumer<Scorecard>> targets, List<Case> cases) {
    if (options.getThreads().orElse(1) != 1) {
      throw new IllegalArgumentException(
          "-t would share one solver between threads. Use -p threads=N.");
    }
    if (options.getBenchModes().size() > 1 || options.getBenchModes().contains(Mode.All)) {
      throw new IllegalArgumentException("-bm takes one mode at a time here.");
    }
    for (Case one : cases) {
      Numbers.count("n", one.get("n"));
      if (!one.get("threads").isEmpty()) {
        Suite.threadCount(one.get("threads"));
      }
    }
    this.options = options;
    this.targets = targets;
    this.cases = cases;
  }

  /** The targets hold for their own sizes, so a run with other parameters shows none. */
  static SuitesCommand suites(CommandLineOptions options) {
    boolean named = !options.getIncludes().isEmpty();
    List<Case> selected = Cases.selected(options);
    if (selected.isEmpty()) {
      throw new IllegalArgumentException("No benchmark matches. List them with -l.");
    }
    List<String> benchmarks = selected.stream().map(Case::benchmark).distinct().toList();
    List<Case> cases =
        named
            ? selected
            : QuickSet.cases().stream()
                .filter(one -> benchmarks.contains(one.benchmark()))
                .toList();
    for (String name : overridden(options)) {
      cases = Cases.across(cases, name, options.getParameter(name).get());
    }
    boolean usual = !named && overridden(options).isEmpty() && options.getExcludes().isEmpty();
    return new SuitesCommand(options, usual ? measurements(QuickSet.TARGETS) : List.of(), cases);
  }

  /** Where JMH takes the names of benchmarks, this takes those of rows. */
  static SuitesCommand targets(CommandLineOptions options) {
    refuseOtherCases(options);
    List<Target> rows = options.getIncludes().stream().map(Target::byId).distinct().toList();
    return new SuitesCommand(
        options, measurements(rows.isEmpty() ? List.of(Target.values()) : rows), List.of());
  }

  /** As {@link #targets}, with the names of that row's lines. */
  static SuitesCommand solutions(CommandLineOptions options) {
    refuseOtherCases(options);
    return new SuitesCommand(
        options, List.of(SolutionTargets.select(options.getIncludes())), List.of());
  }

  /** Refuses a misspelt -p, which JMH would ignore. */
  static void checkParameters(List<String> arguments) {
    for (int k = 1; k < arguments.size(); k++) {
      if (arguments.get(k - 1).equals("-p")) {
        Ids.find("parameter", arguments.get(k).split("=", 2)[0], Cases.parameterNames(), id -> id);
      }
    }
  }

  /** Tells whether no benchmark was broken. A missed target or a failing peer is a result. */
  boolean run(Path folder, PrintStream out, PrintStream progress) throws IOException {
    Files.createDirectories(folder);
    Path logFile = Path.of(options.getOutput().orElse(folder.resolve("jmh.log").toString()));
    ResultFormatType format = options.getResultFormat().orElse(ResultFormatType.JSON);
    String usualName = "jmh." + format.name().toLowerCase(Locale.ROOT);
    Path resultFile = Path.of(options.getResult().orElse(folder.resolve(usualName).toString()));
    try (var log = new PrintStream(Files.newOutputStream(logFile), true, UTF_8);
        var results = new PrintStream(Files.newOutputStream(resultFile), true, UTF_8)) {
      var runner = new CaseRunner(options, log, progress);
      var card = new Scorecard(runner::measure);
      Map<String, String> machine = MachineFacts.facts();
      for (Consumer<Scorecard> target : targets) {
        target.accept(card);
        // A run that is interrupted keeps the rows that it has finished.
        new Report(runner.results(), card.tables(), machine).write(folder);
      }
      cases.forEach(runner::measure);
      if (!runner.jmhResults().isEmpty()) {
        ResultFormatFactory.getInstance(format, results).writeOut(runner.jmhResults());
      }
      var report = new Report(runner.results(), card.tables(), machine);
      out.println("\n" + report.text() + "\n");
      report.write(folder).forEach(file -> out.println("Wrote " + file));
      out.println("JMH's own output, with any profiler's, is in " + logFile + " and " + resultFile);
      return runner.results().values().stream()
          .noneMatch(result -> result instanceof CaseResult.Missing missing && missing.broken());
    }
  }

  private static List<Consumer<Scorecard>> measurements(List<Target> rows) {
    return rows.stream().<Consumer<Scorecard>>map(row -> row::measure).toList();
  }

  private static void refuseOtherCases(Options options) {
    if (!overridden(options).isEmpty() || !options.getExcludes().isEmpty()) {
      throw new IllegalArgumentException("The targets fix their own cases: leave out -p and -e.");
    }
  }

  private static List<String> overridden(Options options) {
    return Cases.parameterNames().stream()
        .filter(name -> options.getParameter(name).hasValue())
        .toList();
  }
}
