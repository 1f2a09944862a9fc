package dev.conjugo.cli.internal.options;

import dev.conjugo.Objective;
import dev.conjugo.cli.internal.problem.DataSource;
import dev.conjugo.cli.internal.problem.FormulaModel;
import dev.conjugo.cli.internal.problem.GivenConstraints;
import dev.conjugo.cli.internal.problem.Start;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.data.DataFile;
import dev.conjugo.data.DataFile.Part;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What a campaign minimises: built-in problems, groups of them, and formula files. */
final class CampaignProblems {
  @Option(
      names = "--problems",
      split = ",",
      paramLabel = "PROBLEM",
      description =
          "Ids, formula files, or the groups all, scalable (the default), diagonal, blocks-of-2,"
              + " blocks-of-4, chain, arrow, strided, global-sums, prefix-sums, small-dense"
              + " and applications, which are not among all.")
  private List<String> names = new ArrayList<>();

  @Mixin private final StartOptions start = new StartOptions();

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "A parameter of the formula files. Repeatable.")
  private List<String> parameters = new ArrayList<>();

  @Mixin private final DataOptions data = new DataOptions();

  @Mixin private final ConstraintOptions constraints = new ConstraintOptions();

  boolean isDefault() {
    return names.isEmpty()
        && constraints.isEmpty()
        && start.perturbation() == 0
        && optionsForFiles().isEmpty();
  }

  /** The files that may define a problem, which no output may replace. */
  List<Path> inputs() {
    List<Path> files = new ArrayList<>();
    names.stream().map(String::strip).filter(DataSource::exists).map(Path::of).forEach(files::add);
    files.addAll(data.files());
    constraints.sources().forEach(source -> files.add(source.file()));
    return files;
  }

  /**
   * Each problem once, in the order of first mention. Unless sized, applications take their own.
   */
  List<TestProblem> load(boolean sized) {
    Map<String, List<TestProblem>> builtIn = groups();
    Set<String> unused = optionsForFiles();
    DataOptions.Contents files =
        data.read(
            Stream.concat(start.sources().stream(), constraints.sources().stream()).toList(),
            this::isOnlyInBounds);
    Map<String, Part> arrays = files.arrays();
    Map<String, Double> values = Assignments.parameters(parameters);
    Start from = start.given(files, values, null, 0);
    Map<String, TestProblem> problems = new LinkedHashMap<>();
    for (String given : names.isEmpty() ? List.of("scalable") : names) {
      String name = given.strip();
      List<TestProblem> group = builtIn.get(name.toLowerCase(Locale.ROOT));
      if (group != null && !ProblemOptions.isHidden(group.get(0), name)) {
        group.forEach(one -> problems.putIfAbsent(one.name(), sized ? one : atUsualSize(one)));
      } else if (name.contains(".") || (!name.isEmpty() && DataSource.exists(name))) {
        problems.put(name, fromFile(name, arrays, from, unused));
      } else {
        throw new IllegalArgumentException(
            Choices.unknown("problem or group", name, builtIn.keySet()));
      }
    }
    if (!unused.isEmpty()) {
      throw new IllegalArgumentException(
          "No formula file among --problems takes " + String.join(" or ", unused) + ".");
    }
    GivenConstraints given = constraints.given(files.others(), values);
    return problems.values().stream()
        .map(problem -> problem.perturbed(start.perturbation()))
        .map(problem -> given.isEmpty() ? problem : given.on(problem))
        .toList();
  }

  private boolean isOnlyInBounds(String array) {
    List<Formula> readers =
        names.stream()
            .map(String::strip)
            .filter(name -> DataSource.exists(name) && Files.isRegularFile(Path.of(name)))
            .filter(name -> !groups().containsKey(name.toLowerCase(Locale.ROOT)))
            .map(name -> Formula.parse(DataFile.readFormula(Path.of(name))))
            .filter(formula -> formula.takesArray(array))
            .toList();
    return !readers.isEmpty()
        && readers.stream().allMatch(formula -> formula.isOnlyInBounds(array));
  }

  private TestProblem fromFile(
      String file, Map<String, Part> arrays, Start from, Set<String> unused) {
    FormulaModel bare = FormulaModel.of(DataFile.readFormula(Path.of(file)));
    FormulaModel model =
        bare.with(
            take("--set", Assignments.parameters(parameters), bare.formula()::takesNumber, unused),
            take("--data", arrays, bare.formula()::takesArray, unused));
    if (!model.missingOptions().isEmpty()) {
      throw new IllegalArgumentException(
          file + " needs " + String.join(" and ", model.missingOptions()) + ".");
    }
    unused.remove("--start");
    Objective objective = model.objective();
    TestProblem problem = TestProblem.of(file, objective, n -> from.point(objective, n));
    return objective.size().stream().mapToObj(problem::at).findAny().orElse(problem);
  }

  /** Those of an option's values that a formula names. They no longer count as unused. */
  private static <T> Map<String, T> take(
      String option, Map<String, T> values, Predicate<String> takes, Set<String> unused) {
    Map<String, T> taken = new LinkedHashMap<>(values);
    taken.keySet().removeIf(takes.negate());
    taken.keySet().forEach(name -> unused.remove(option + " " + name));
    return taken;
  }

  private Set<String> optionsForFiles() {
    Set<String> options = new HashSet<>(start.isEmpty() ? Set.of() : Set.of("--start"));
    Assignments.texts("--set", parameters).keySet().forEach(name -> options.add("--set " + name));
    data.names().forEach(name -> options.add("--data " + name));
    return options;
  }

  private static TestProblem atUsualSize(TestProblem problem) {
    return problem.usualSize().isPresent() ? problem.at(problem.usualSize().getAsInt()) : problem;
  }

  /** The problems that each group or id stands for. */
  private static Map<String, List<TestProblem>> groups() {
    Map<String, List<TestProblem>> members = new LinkedHashMap<>();
    for (TestProblem problem : Choices.problems()) {
      String structure = problem.description().orElseThrow().structure();
      List<String> groups = new ArrayList<>(List.of(problem.name(), structure.replace(' ', '-')));
      if (problem.usualSize().isEmpty()) {
        groups.addAll(problem.size().isEmpty() ? List.of("all", "scalable") : List.of("all"));
      }
      groups.forEach(group -> members.computeIfAbsent(group, g -> new ArrayList<>()).add(problem));
    }
    return members;
  }
}
