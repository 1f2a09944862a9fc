package dev.conjugo.cli.internal;

import dev.conjugo.Cancellation;
import dev.conjugo.CheckpointException;
import dev.conjugo.Minimizer;
import dev.conjugo.Norm;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.cli.internal.OutputOptions.Claims;
import dev.conjugo.compare.internal.page.ConvergencePage;
import dev.conjugo.internal.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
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
    Claims claims = output.claim(problem.inputs());

    var page = new ConvergencePage();
    if (claims.report() != null) {
      builder.observer(
          at -> page.record(at.iteration(), at.evaluations(), at.f(), at.gradientNorm()));
    }
    var progress = new ProgressLine(spec.commandLine().getErr());
    if (Conjugo.onTerminal()) {
      builder.observer(progress);
    }
    Minimizer minimizer = builder.build();
    Job job = problem.load(resumedSize());
    Supplier<Result> solve = prepare(minimizer, job);

    var interruption = new Interruption(cancellation::cancel);
    try (interruption) {
      Result result;
      try (progress) {
        result = solve.get();
      } catch (RuntimeException e) {
        Result.salvagedFrom(e).ifPresent(best -> save(best, claims));
        throw e;
      }
      deliver(job, result, claims, page);
      return result.converged() ? Conjugo.SUCCESS : Conjugo.STOPPED_SHORT;
    }
  }

  private Supplier<Result> prepare(Minimizer minimizer, Job job) {
    Objective objective = job.model().objective();
    Path checkpoint = output.resume();
    if (checkpoint != null) {
      requireSize(checkpoint, job.givenSize());
      return () -> minimizer.resume(objective, checkpoint);
    }
    int n = job.size();
    if (job.start().file() == null) {
      minimizer.requireFits(objective, n);
    }
    double[] start = job.start().point(n);
    return () -> minimizer.minimize(objective, start);
  }

  private OptionalInt resumedSize() {
    Path checkpoint = output.resume();
    return checkpoint == null
        ? OptionalInt.empty()
        : OptionalInt.of(Minimizer.checkpointSize(checkpoint));
  }

  private static void requireSize(Path checkpoint, @Nullable Integer n) {
    int saved = Minimizer.checkpointSize(checkpoint);
    if (n != null && n != saved) {
      throw new CheckpointException(
          "Checkpoint %s is of a solve with n = %s, not %s.".formatted(checkpoint, saved, n));
    }
  }

  /** The files are whole by the time the result is printed, and it is printed even if they fail. */
  private void deliver(Job job, Result result, Claims claims, ConvergencePage page)
      throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    try {
      save(result, claims);
      OutputFile report = claims.report();
      if (report != null) {
        Facts facts = summary(job, result).add("formula", job.model().formula().text());
        double tolerance = stop.tolerance(method.protocol(), problem.tolerance());
        report.write(file -> page.write(file, job.title(), facts.asMap(), tolerance));
      }
    } finally {
      if (output.json()) {
        ResultJson.print(result, out);
      } else {
        summary(job, result).print(out, "");
      }
    }
    if (out.checkError()) {
      throw new IOException("The result could not be written to stdout.");
    }
  }

  private static void save(Result result, Claims claims) {
    if (claims.solution() != null) {
      claims.solution().write(result.x());
    }
  }

  private Facts summary(Job job, Result result) {
    Path checkpoint = output.resume();
    String norm = stop.norm(method.protocol()) == Norm.INF ? "largest entry" : "2-norm";
    return job.facts(result.x().length)
        .add("start", checkpoint == null ? job.start().toString() : "resumed from " + checkpoint)
        .add("method", result.algorithm())
        .add("backend", result.backendDescription())
        .add("status", result.status().id() + "\n" + result.message())
        .add("f", Text.exact(result.f()))
        .add("gradient", Text.brief(result.gradientNorm()) + " (" + norm + ")")
        .add("iterations", Long.toString(result.iterations()))
        .add("evaluations", Long.toString(result.evaluations()))
        .add("restarts", Long.toString(result.restarts()))
        .add("time", Text.brief(result.seconds()) + " s");
  }
}
