package dev.conjugo.cli.internal;

import dev.conjugo.Cancellation;
import dev.conjugo.CheckpointException;
import dev.conjugo.Minimizer;
import dev.conjugo.Norm;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.cli.internal.options.BackendOptions;
import dev.conjugo.cli.internal.options.MethodOptions;
import dev.conjugo.cli.internal.options.OutputOptions;
import dev.conjugo.cli.internal.options.OutputOptions.OutputFiles;
import dev.conjugo.cli.internal.options.ProblemOptions;
import dev.conjugo.cli.internal.options.StopOptions;
import dev.conjugo.cli.internal.output.LabelledLines;
import dev.conjugo.cli.internal.output.OutputFile;
import dev.conjugo.cli.internal.output.ProgressLine;
import dev.conjugo.cli.internal.output.ResultJson;
import dev.conjugo.cli.internal.output.Solution;
import dev.conjugo.cli.internal.output.SolutionText;
import dev.conjugo.cli.internal.problem.LoadedProblem;
import dev.conjugo.compare.ConvergencePage;
import dev.conjugo.internal.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code conjugo solve}. Whatever can be refused is refused before the work starts. */
@Command(
    name = "solve",
    description = "Minimise a built-in problem or your own formula.",
    footer = {
      "",
      "Examples:",
      "  conjugo solve ext-rosenbrock -n 1e7 --method pkt",
      "  conjugo solve --formula 'sum(i=1..n: exp(x[i]) - w*x[i])' --set w=2 -n 1e6 --output x.npy",
      "  conjugo solve model.formula --data y=table.csv:signal --json",
      "  conjugo solve logistic.formula --data A=train.libsvm --data y=train.libsvm:label",
      "",
      "Exit status: 0 converged, 1 stopped short, 2 bad input or an unavailable backend."
    })
final class SolveCommand implements Callable<Integer> {
  /** With this much heap for each variable, a start takes a small share of it. */
  private static final int HEAP_BYTES_PER_VARIABLE = 256;

  @Spec private CommandSpec spec = CommandSpec.create();
  @Mixin private ProblemOptions problem = new ProblemOptions();
  @Mixin private MethodOptions method = new MethodOptions();
  @Mixin private StopOptions stop = new StopOptions();
  @Mixin private BackendOptions backend = new BackendOptions();
  @Mixin private OutputOptions output = new OutputOptions();

  @Override
  public Integer call() throws IOException {
    var cancellation = new Cancellation();
    Minimizer.Builder builder = Minimizer.builder().cancellation(cancellation);
    method.applyTo(builder);
    stop.applyTo(builder, method.protocol(), problem.tolerance());
    backend.applyTo(builder);
    output.applyTo(builder);
    OutputFiles files = output.claim(problem.inputs());

    var page = new ConvergencePage();
    if (files.report() != null) {
      builder.observer(page);
    }
    var progress = new ProgressLine(spec.commandLine().getErr());
    if (ProgressLine.onTerminal()) {
      builder.observer(progress);
    }
    Minimizer minimizer = builder.build();
    Path checkpoint = output.resume();
    OptionalInt resumedSize =
        checkpoint == null
            ? OptionalInt.empty()
            : OptionalInt.of(Minimizer.checkpointSize(checkpoint));
    LoadedProblem loaded = problem.load(resumedSize);
    Supplier<Result> solve =
        checkpoint == null
            ? starting(minimizer, loaded)
            : resuming(minimizer, loaded, checkpoint, resumedSize.getAsInt());

    if (files.solution() != null && files.solution().isPicture()) {
      int n = resumedSize.orElseGet(loaded::size);
      files.solution().requireSuits(loaded.objective(n).unknowns(n), loaded.mesh());
    }

    var interruption = new Interruption(cancellation::cancel);
    try (interruption) {
      Result result;
      try (progress) {
        result = solve.get();
      } catch (RuntimeException e) {
        Result.salvagedFrom(e).ifPresent(best -> save(loaded, best, files));
        throw e;
      }
      deliver(loaded, result, files, page);
      return result.converged() ? Conjugo.SUCCESS : Conjugo.STOPPED_SHORT;
    }
  }

  private Supplier<Result> starting(Minimizer minimizer, LoadedProblem loaded) {
    int n = loaded.size();
    PrintWriter err = spec.commandLine().getErr();
    loaded.warnings(n).forEach(warning -> err.println("conjugo: warning: " + warning));
    err.flush();
    Objective objective = loaded.objective(n);
    // Asking means planning twice, so it is left to the solve unless the start itself is large.
    if (loaded.start().file() == null
        && n > Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_VARIABLE) {
      minimizer.requireFits(objective, n);
    }
    double[] start = loaded.start().point(objective, n);
    return () -> minimizer.minimize(objective, start);
  }

  private static Supplier<Result> resuming(
      Minimizer minimizer, LoadedProblem loaded, Path checkpoint, int saved) {
    Integer n = loaded.givenSize();
    if (n != null && n != saved) {
      throw new CheckpointException(
          "Checkpoint %s is of a solve with n = %s, not %s.".formatted(checkpoint, saved, n));
    }
    Objective objective = loaded.objective(saved);
    return () -> minimizer.resume(objective, checkpoint);
  }

  /** The files are whole by the time the result is printed, and it is printed even if they fail. */
  private void deliver(LoadedProblem loaded, Result result, OutputFiles files, ConvergencePage page)
      throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    try {
      save(loaded, result, files);
      OutputFile report = files.report();
      if (report != null) {
        LabelledLines lines =
            summary(loaded, result).add("formula", loaded.model().formula().text());
        double tolerance = stop.tolerance(method.protocol(), problem.tolerance());
        loaded.mesh().ifPresent(mesh -> page.drawOn(mesh.points(), mesh.surface()));
        report.write(file -> page.write(file, loaded.title(), lines.asMap(), tolerance, result));
      }
    } finally {
      if (output.json()) {
        ResultJson.print(result, loaded.labels(), loaded.isConstrained(result.x().length), out);
      } else {
        summary(loaded, result).print(out, "");
      }
    }
    if (out.checkError()) {
      throw new IOException("The result could not be written to stdout.");
    }
  }

  private static void save(LoadedProblem loaded, Result result, OutputFiles files) {
    if (files.solution() != null) {
      files
          .solution()
          .write(
              new Solution(result.unknowns(), result.x(), loaded.mesh(), loaded.labels()), false);
    }
  }

  private LabelledLines summary(LoadedProblem loaded, Result result) {
    Path checkpoint = output.resume();
    String norm = stop.norm(method.protocol()) == Norm.INF ? "largest entry" : "2-norm";
    return loaded
        .lines(result.x().length)
        .add("start", checkpoint == null ? loaded.start().toString() : "resumed from " + checkpoint)
        .add("method", result.algorithm())
        .add("backend", result.backendDescription())
        .add("status", result.status().id() + "\n" + result.message())
        .add("f", Text.exact(result.f()))
        .add("solution", SolutionText.of(result, loaded.labels()))
        .add("gradient", Text.brief(result.gradientNorm()) + " (" + norm + ")")
        .add("iterations", Long.toString(result.iterations()))
        .add("evaluations", Long.toString(result.evaluations()))
        .add("restarts", Long.toString(result.restarts()))
        .add("time", Text.brief(result.seconds()) + " s");
  }
}
