package dev.conjugo.bench.internal.scalable;

import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Problem;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import joptsimple.OptionParser;
import joptsimple.OptionSet;

/** {@code conjugo bench scalable}: auto against pkt and lbfgs on the scalable functions. */
public final class ScalableCommand {
  private ScalableCommand() {}

  public static void run(List<String> arguments, Path folder, PrintStream out) throws IOException {
    var parser = new OptionParser(false);
    var ids = parser.nonOptions("problems (default: all scalable ones)");
    var size = parser.accepts("n", "variables").withRequiredArg().defaultsTo("1e6");
    var limit =
        parser
            .accepts("limit", "seconds for one solve")
            .withRequiredArg()
            .ofType(Double.class)
            .defaultsTo(1.0);
    var slice =
        parser
            .accepts("for", "start no problem after this many seconds")
            .withRequiredArg()
            .ofType(Double.class)
            .defaultsTo(Double.POSITIVE_INFINITY);
    var full = parser.accepts("full", "let pkt and lbfgs go on once auto has finished sooner");
    var resume = parser.accepts("resume", "keep earlier results; named problems are run again");
    var help = parser.accepts("help", "show this").forHelp();
    OptionSet options = parser.parse(arguments.toArray(String[]::new));
    if (options.has(help)) {
      parser.printHelpOn(out);
      return;
    }
    double seconds = options.valueOf(limit);
    if (!(seconds > 0 && Double.isFinite(seconds))) {
      throw new IllegalArgumentException("--limit must be a positive number, not " + seconds);
    }
    ScalableResults results =
        ScalableResults.empty(
            Numbers.count("n", options.valueOf(size)), seconds, options.has(full));
    Path file = Files.createDirectories(folder).resolve("scalable.json");
    if (options.has(resume) && Files.exists(file)) {
      results = results.resume(file);
    }
    results =
        runAll(results, pending(options.valuesOf(ids), results), options.valueOf(slice), file, out);
    Path tables = folder.resolve("scalable.md");
    Files.writeString(tables, results.summary().markdown() + "\n" + results.details().markdown());
    out.println("\n" + results.summary().table().text() + "\nWrote " + tables);
  }

  private static List<Problem> pending(List<String> named, ScalableResults results) {
    List<String> done = results.problems().stream().map(ProblemResult::problem).toList();
    List<Problem> problems =
        named.isEmpty()
            ? Catalogue.all().stream()
                .filter(problem -> problem.scalable() && !done.contains(problem.id()))
                .toList()
            : named.stream().map(Catalogue::find).toList();
    problems.forEach(problem -> problem.requireSize(problem.sizes().atMost(results.n())));
    return problems;
  }

  private static ScalableResults runAll(
      ScalableResults before, List<Problem> problems, double seconds, Path file, PrintStream out)
      throws IOException {
    long began = System.nanoTime();
    ScalableResults results = before;
    String columns = "%-30s %18s %18s %18s %9s%n";
    out.printf(columns, "ms (iterations)", "auto", "pkt", "lbfgs", "ratio");
    for (int k = 0; k < problems.size(); k++) {
      if (System.nanoTime() - began > seconds * 1e9) {
        out.println(problems.size() - k + " problems are left: run it again with --resume.");
        break;
      }
      Problem problem = problems.get(k);
      int n = problem.sizes().atMost(before.n());
      ProblemResult result = ProblemResult.run(problem.id(), n, before.limit(), before.full());
      results = results.with(result);
      results.save(file);
      out.printf(columns, (Object[]) result.cells());
    }
    return results;
  }
}
