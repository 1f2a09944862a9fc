package dev.conjugo.cli.internal;

import dev.conjugo.Explanation;
import dev.conjugo.Minimizer;
import dev.conjugo.cli.internal.options.BackendOptions;
import dev.conjugo.cli.internal.options.MethodOptions;
import dev.conjugo.cli.internal.options.ProblemOptions;
import dev.conjugo.cli.internal.problem.LoadedProblem;
import dev.conjugo.internal.Text;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code conjugo explain}. */
@Command(
    name = "explain",
    description = "Show a formula's structure, what would run and why, and the memory needed.",
    footer = {"", "Example:", "  conjugo explain liarwhd -n 1e7"})
final class ExplainCommand implements Runnable {
  @Spec private CommandSpec spec = CommandSpec.create();
  @Mixin private ProblemOptions problem = new ProblemOptions();
  @Mixin private MethodOptions method = new MethodOptions();
  @Mixin private BackendOptions backend = new BackendOptions();

  @Option(
      names = "--plan",
      description = "Also print the program after each stage of the compiler.")
  private boolean plan;

  @Override
  public void run() {
    Minimizer.Builder builder = Minimizer.builder();
    method.applyTo(builder);
    backend.applyTo(builder);
    LoadedProblem loaded = problem.load();
    int n = loaded.size();
    Explanation explanation = builder.build().explain(loaded.objective(n), n);
    loaded
        .lines(n)
        .add("formula", loaded.model().formula().text().strip())
        .add("path", explanation.path())
        .add("structure", String.join("\n", explanation.findings()))
        .add("method", explanation.algorithm())
        .add("backend", explanation.backendDescription())
        .add("memory", memory(explanation, n))
        .print(spec.commandLine().getOut(), "");
    if (plan) {
      explanation.plan().lines().forEach(spec.commandLine().getOut()::println);
    }
  }

  private static String memory(Explanation explanation, int n) {
    long vector = (long) Double.BYTES * n;
    return "%s (%s vectors of length n), and %s for the start; %s free%s"
        .formatted(
            size(explanation.bytes()),
            Text.brief((double) explanation.bytes() / vector),
            size(vector),
            size(explanation.freeBytes()),
            explanation.bytes() > explanation.freeBytes() ? ", so it does not fit" : "");
  }

  private static String size(long bytes) {
    String[] units = {"bytes", "KB", "MB", "GB", "TB"};
    double amount = (double) bytes;
    int unit = 0;
    for (; amount >= 1000 && unit < units.length - 1; unit++) {
      amount /= 1024;
    }
    return Text.brief(amount) + " " + units[unit];
  }
}
