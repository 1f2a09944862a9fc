package dev.conjugo.cli.internal.options;

import dev.conjugo.cli.internal.problem.DataSource;
import dev.conjugo.cli.internal.problem.FormulaModel;
import dev.conjugo.cli.internal.problem.GivenConstraints;
import dev.conjugo.cli.internal.problem.LoadedProblem;
import dev.conjugo.cli.internal.problem.Start;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.data.DataFile;
import dev.conjugo.data.DataFile.Part;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What to minimise, at what size and from where. */
public final class ProblemOptions {
  static final double USUAL_TOLERANCE = 1e-6;

  @Parameters(
      arity = "0..1",
      paramLabel = "PROBLEM",
      description = "One of 'conjugo list problems', or a file that holds a formula.")
  private @Nullable String name;

  @Option(names = "--formula", paramLabel = "TEXT", description = "A formula, in place of PROBLEM.")
  private @Nullable String formula;

  @Option(
      names = "-n",
      paramLabel = "N",
      converter = Numbers.Variables.class,
      description = "The number of variables, unless the problem, a start file or the data fix it.")
  private @Nullable Integer n;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "A parameter of the formula. Repeatable.")
  private List<String> parameters = new ArrayList<>();

  @Mixin private final DataOptions data = new DataOptions();

  @Mixin private final StartOptions start = new StartOptions();

  @Mixin private final ConstraintOptions constraints = new ConstraintOptions();

  /** Reads the formula and the files. */
  public LoadedProblem load() {
    return load(OptionalInt.empty());
  }

  /** The same for a solve that may be resumed, whose checkpoint then gives the size. */
  public LoadedProblem load(OptionalInt resumedSize) {
    TestProblem problem = builtIn();
    if (name != null && formula != null) {
      throw new IllegalArgumentException("Give either '" + name + "' or --formula, not both.");
    }
    Map<String, Double> values = Assignments.parameters(parameters);
    // A fault in the formula should not wait for a large file to be read.
    FormulaModel own = problem == null ? ownModel() : null;
    DataOptions.Contents files =
        data.read(
            Stream.concat(start.sources().stream(), constraints.sources().stream()).toList(),
            array -> own != null && own.formula().isOnlyInBounds(array));
    Start from = start.given(files, values, problem, start.perturbation());
    GivenConstraints given = constraints.given(files.others(), values);
    Integer size = n == null ? applicationSize(problem, resumedSize, from.file()) : n;
    FormulaModel bare = own != null ? own : builtInModel(Objects.requireNonNull(problem), size);
    // A parameter may serve the start or the bounds alone, and so may data the start.
    Map<String, Double> forModel = new LinkedHashMap<>(values);
    forModel
        .keySet()
        .removeIf(
            key ->
                !bare.formula().takesNumber(key)
                    && Stream.concat(from.given(), given.all())
                        .anyMatch(text -> text.mentions(key)));
    Map<String, Part> arrays = new LinkedHashMap<>(files.arrays());
    arrays
        .keySet()
        .removeIf(
            key ->
                !bare.formula().takesArray(key)
                    && from.given().anyMatch(text -> text.mentions(key)));
    return new LoadedProblem(
        Objects.requireNonNullElse(name, "formula"),
        problem,
        bare.with(forModel, arrays),
        arrays,
        from,
        given,
        size);
  }

  /** The tolerance of the problem, unless another is asked for. */
  public double tolerance() {
    TestProblem problem = builtIn();
    return problem == null ? USUAL_TOLERANCE : problem.tolerance();
  }

  /** The files that define the objective, which no output may replace. */
  public List<Path> inputs() {
    List<Path> files = new ArrayList<>(data.files());
    constraints.sources().forEach(source -> files.add(source.file()));
    if (name != null && DataSource.exists(name)) {
      files.add(Path.of(name));
    }
    return files;
  }

  private static @Nullable Integer applicationSize(
      @Nullable TestProblem problem, OptionalInt resumedSize, @Nullable Part start) {
    if (problem == null || problem.usualSize().isEmpty()) {
      return null;
    }
    return resumedSize.orElse(
        start == null ? problem.usualSize().getAsInt() : start.vector().length);
  }

  private static FormulaModel builtInModel(TestProblem problem, @Nullable Integer n) {
    return FormulaModel.of(n == null ? problem : problem.at(n));
  }

  /** A test function wins over a file of the same name, which ./NAME then reaches. */
  private @Nullable TestProblem builtIn() {
    if (name == null || name.contains("/") || name.contains(".") || name.contains("[")) {
      return null;
    }
    try {
      TestProblem problem = TestProblem.builtIn(name);
      return isHidden(problem, name) ? null : problem;
    } catch (IllegalArgumentException unknown) {
      if (DataSource.exists(name)) {
        return null;
      }
      throw new IllegalArgumentException(
          unknown.getMessage() + "\nSee 'conjugo list problems --ids'.", unknown);
    }
  }

  /** An application's name, such as "design", is a likely one for a user's formula file. */
  static boolean isHidden(TestProblem problem, String name) {
    return problem.usualSize().isPresent() && Files.isRegularFile(Path.of(name));
  }

  private FormulaModel ownModel() {
    if (name == null) {
      if (formula == null) {
        throw new IllegalArgumentException(
            "Name a problem or a formula file, or give --formula. For example:\n"
                + "  conjugo solve ext-rosenbrock -n 1e6");
      }
      return FormulaModel.of(formula);
    }
    if (name.contains("x[") && !DataSource.exists(name)) {
      throw new IllegalArgumentException("Put --formula before a formula that is not in a file.");
    }
    return FormulaModel.of(DataFile.readFormula(Path.of(name)));
  }
}
