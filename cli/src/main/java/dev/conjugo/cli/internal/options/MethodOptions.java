package dev.conjugo.cli.internal.options;

import dev.conjugo.LineSearch;
import dev.conjugo.LineSearch.FirstTrial;
import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Preconditioning;
import dev.conjugo.Protocol;
import dev.conjugo.internal.Ids;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How directions and steps are made. */
public final class MethodOptions {
  @Option(
      names = "--method",
      paramLabel = "ID",
      description = "One of 'conjugo list methods'. Default: auto.")
  private String id = "auto";

  @Option(
      names = "--method-param",
      paramLabel = "NAME=VALUE",
      description = "A parameter of the method, such as t=0.2 for dl. Repeatable.")
  private List<String> parameters = new ArrayList<>();

  @Option(
      names = "--history",
      paramLabel = "PAIRS",
      converter = Numbers.Size.class,
      description = "The limited memory of a BFGS method or hybrid.")
  private @Nullable Integer history;

  @Option(names = "--dense", description = "A dense matrix in place of limited memory.")
  private boolean dense;

  @Option(names = "--as-printed", description = "A BFGS-CG hybrid to the letter of its paper.")
  private boolean asPrinted;

  @Option(
      names = "--powell-restart",
      negatable = true,
      description = "Powell's restart. Default: the method's or the preset's.")
  private @Nullable Boolean powellRestart;

  @Option(
      names = "--precondition",
      paramLabel = "auto|none",
      description = "Use the Hessian's structure. Default: auto for --method auto, else none.")
  private @Nullable String precondition;

  @Option(
      names = "--line-search",
      paramLabel = "ID",
      description = "One of 'conjugo list searches'. Default: the method's own.")
  private @Nullable String search;

  @Option(
      names = "--search-param",
      paramLabel = "NAME=VALUE",
      description = "A constant of the search, such as sigma=0.4. Repeatable.")
  private List<String> constants = new ArrayList<>();

  @Option(
      names = "--first-trial",
      paramLabel = "ID",
      description = "Where a search begins: adaptive, same-length or unit.")
  private @Nullable String firstTrial;

  @Option(
      names = "--preset",
      paramLabel = "PAPER",
      description = "A paper's search and stops ('conjugo list presets'). Other options win.")
  private @Nullable String preset;

  public void applyTo(Minimizer.Builder builder) {
    Method method = method();
    builder.method(method);
    Protocol protocol = protocol();
    if (protocol != null) {
      builder.protocol(protocol);
    }
    if (search != null || firstTrial != null || !constants.isEmpty()) {
      builder.lineSearch(
          lineSearch(protocol == null ? method.lineSearch() : protocol.lineSearch(method)));
    }
    if (powellRestart != null) {
      builder.powellRestart(powellRestart);
    }
    if (precondition != null) {
      builder.precondition(Preconditioning.byId(precondition));
    }
  }

  public @Nullable Protocol protocol() {
    return preset == null ? null : Choices.protocol("preset", preset);
  }

  private Method method() {
    if (history != null && (dense || asPrinted)) {
      throw new IllegalArgumentException(
          "--history limits the memory; --dense and --as-printed keep a whole matrix. Choose one.");
    }
    Method method = Method.byId(id);
    for (Map.Entry<String, Double> parameter :
        Assignments.numbers("--method-param", parameters).entrySet()) {
      method = method.with(parameter.getKey(), parameter.getValue());
    }
    if (history != null) {
      return method.withHistory(history);
    }
    return asPrinted ? method.asPrinted() : dense ? method.dense() : method;
  }

  private LineSearch lineSearch(LineSearch usual) {
    LineSearch chosen =
        (search == null ? usual : LineSearch.byId(search))
            .with(Assignments.numbers("--search-param", constants));
    return firstTrial == null
        ? chosen
        : chosen.withFirstTrial(
            Ids.find("first trial", firstTrial, List.of(FirstTrial.values()), Ids::of));
  }
}
