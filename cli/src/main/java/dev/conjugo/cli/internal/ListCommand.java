package dev.conjugo.cli.internal;

import static java.util.stream.Collectors.joining;

import dev.conjugo.LineSearch;
import dev.conjugo.Method;
import dev.conjugo.Protocol;
import dev.conjugo.cli.internal.options.Choices;
import dev.conjugo.cli.internal.output.LabelledLines;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.internal.Ids;
import dev.conjugo.internal.Text;
import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Backend;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code conjugo list}. */
@Command(
    name = "list",
    description = "Describe the methods, problems, backends, searches or presets.",
    footer = {"", "Examples:", "  conjugo list problems --ids", "  conjugo list methods pkt ccomb"})
final class ListCommand implements Runnable {
  private enum Topic {
    METHODS,
    PROBLEMS,
    BACKENDS,
    SEARCHES,
    PRESETS
  }

  @Spec private CommandSpec spec = CommandSpec.create();

  @Parameters(
      index = "0",
      paramLabel = "TOPIC",
      description = "methods, problems, backends, searches or presets.")
  private String topic = "";

  @Parameters(index = "1..*", paramLabel = "ID", description = "Only these.")
  private List<String> wanted = new ArrayList<>();

  @Option(names = "--ids", description = "Only the ids, one a line.")
  private boolean idsOnly;

  @Override
  public void run() {
    switch (Ids.find("topic", topic, List.of(Topic.values()), Ids::of)) {
      case METHODS -> print("method", Method.all(), Method::id, ListCommand::method);
      case PROBLEMS ->
          print("problem", Choices.problems(), TestProblem::name, ListCommand::problem);
      case BACKENDS -> print("backend", Engines.backends(), Backend::name, ListCommand::backend);
      case SEARCHES -> print("search", LineSearch.all(), LineSearch::id, ListCommand::search);
      case PRESETS ->
          print("preset", List.of(Protocol.values()), Protocol::id, ListCommand::preset);
    }
  }

  private <T> void print(
      String kind, List<T> all, Function<T, String> id, Function<T, LabelledLines> description) {
    PrintWriter out = spec.commandLine().getOut();
    List<T> shown =
        wanted.isEmpty() ? all : wanted.stream().map(w -> Ids.find(kind, w, all, id)).toList();
    for (T item : shown) {
      out.println(id.apply(item));
      if (!idsOnly) {
        description.apply(item).print(out, "  ");
      }
    }
  }

  private static LabelledLines method(Method method) {
    return new LabelledLines()
        .add("formula", method.formula())
        .add("source", method.source())
        .add("defaults", method.defaults())
        .add("departures", method.departures());
  }

  private static LabelledLines problem(TestProblem problem) {
    TestProblem.Description about = problem.description().orElseThrow();
    OptionalInt usualSize = problem.usualSize();
    return new LabelledLines()
        .add("formula", about.formula())
        .add("structure", about.structure())
        .add("sizes", about.sizes())
        .add("usual n", usualSize.isEmpty() ? "" : Integer.toString(usualSize.getAsInt()))
        .add("tolerance", usualSize.isEmpty() ? "" : Text.exact(problem.tolerance()))
        .add("start", about.start())
        .add("minimum", about.minimum())
        .add("source", about.source())
        .add("notes", about.notes());
  }

  private static LabelledLines backend(Backend backend) {
    Optional<String> obstacle = backend.obstacle();
    if (obstacle.isPresent()) {
      return new LabelledLines().add("unavailable", obstacle.get());
    }
    try (Engine engine = backend.open(Runtime.getRuntime().availableProcessors())) {
      return new LabelledLines().add("available", engine.description());
    } catch (BackendException e) {
      return new LabelledLines().add("unavailable", String.valueOf(e.getMessage()));
    }
  }

  private static LabelledLines search(LineSearch search) {
    String constants =
        search.constants().entrySet().stream()
            .map(constant -> constant.getKey() + "=" + Text.exact(constant.getValue()))
            .collect(joining(", "));
    return new LabelledLines().add("conditions", search.formula()).add("constants", constants);
  }

  private static LabelledLines preset(Protocol preset) {
    LineSearch usual = preset.lineSearch(Method.AUTO);
    String exceptions =
        Method.all().stream()
            .filter(method -> !preset.lineSearch(method).equals(usual))
            .map(method -> "\nfor " + method.id() + ": " + preset.lineSearch(method))
            .collect(joining());
    return new LabelledLines()
        .add("search", usual + exceptions)
        .add("norm", preset.norm().id())
        .add("tolerance", Text.exact(preset.tolerance()))
        .add(
            "iterations",
            preset.maxIterations().stream().mapToObj(Long::toString).collect(joining()));
  }
}
