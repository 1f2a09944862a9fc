package dev.conjugo.cli.internal;

import dev.conjugo.Backend;
import dev.conjugo.Unknown;
import dev.conjugo.cli.internal.options.BackendOptions;
import dev.conjugo.cli.internal.options.OutputOptions;
import dev.conjugo.cli.internal.options.ProblemOptions;
import dev.conjugo.cli.internal.output.Csv;
import dev.conjugo.cli.internal.output.Labels;
import dev.conjugo.cli.internal.output.OutputFile;
import dev.conjugo.cli.internal.output.Solution;
import dev.conjugo.cli.internal.problem.DataSource;
import dev.conjugo.cli.internal.problem.Fit;
import dev.conjugo.cli.internal.problem.LoadedProblem;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code conjugo evaluate}. */
@Command(
    name = "evaluate",
    description =
        "Work out predictions, residuals or stresses from a solution, on the same or new data.",
    footer = {
      "",
      "Example:",
      "  conjugo evaluate model.formula --data X=new.csv:age,price --at fit.npz \\",
      "      --expression 'mean[r] for r=1..rows(X)' --output predictions.csv"
    })
final class EvaluateCommand implements Callable<Integer> {
  /** What the outputs call the array. */
  private static final String NAME = "values";

  @Spec private CommandSpec spec = CommandSpec.create();

  @Option(
      names = "--at",
      required = true,
      paramLabel = "FILE",
      description = "The point, as 'solve --output' wrote it.")
  private String at = "";

  @Option(
      names = "--expression",
      required = true,
      paramLabel = "TEXT",
      description = "In the model's names. It may end in 'for i=a..b, j=c..d'.")
  private String expression = "";

  @Option(
      names = "--output",
      paramLabel = "FILE",
      description = "The values, as .csv, .npy, .npz, .png, .vti or .vtu. Default: print them.")
  private @Nullable Path output;

  @Mixin private ProblemOptions problem = new ProblemOptions();
  @Mixin private BackendOptions backend = new BackendOptions();

  @Override
  public Integer call() throws IOException {
    DataSource point = DataSource.of(at, null);
    OutputFile file = output == null ? null : OutputFile.claimForVector(output);
    var inputs = new ArrayList<>(problem.inputs());
    inputs.add(point.file());
    OutputOptions.requireOwnFile(file, inputs);
    LoadedProblem loaded = problem.load();
    Formula formula = loaded.model().formula();

    List<String> missing = loaded.model().missingOptions(formula.namesFor(expression)::contains);
    if (!missing.isEmpty()) {
      throw new IllegalArgumentException(
          "The expression and the shapes of the unknowns need "
              + String.join(" and ", missing)
              + ".");
    }
    var fit = new Fit(point, loaded);
    double[] x = fit.point();
    PrintWriter err = spec.commandLine().getErr();
    fit.warnings().forEach(warning -> err.println("conjugo: warning: " + warning));
    try (Backend open = backend.openBackend()) {
      Function<String, double[]> values = text -> open.evaluate(fit.objective(), text, x);
      double[] all = values.apply(expression);
      List<Integer> shape =
          formula.extents(expression).stream()
              .map(extent -> (int) values.apply(extent)[0])
              .toList();
      List<Optional<String>> categories = formula.categoriesOfArray(expression);
      var solution =
          new Solution(
              List.of(new Unknown(NAME, 0, shape)),
              all,
              loaded.mesh(),
              new Labels(fit.labels(), name -> categories));
      if (file != null) {
        file.write(solution, true);
      } else {
        Csv.write(solution, shape, spec.commandLine().getOut());
      }
    }
    if (spec.commandLine().getOut().checkError()) {
      throw new IOException("The values could not be written to stdout.");
    }
    return Conjugo.SUCCESS;
  }
}
