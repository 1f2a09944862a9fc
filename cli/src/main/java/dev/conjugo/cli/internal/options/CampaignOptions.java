package dev.conjugo.cli.internal.options;

import static dev.conjugo.cli.internal.options.Choices.protocol;

import dev.conjugo.Minimizer;
import dev.conjugo.Norm;
import dev.conjugo.Protocol;
import dev.conjugo.compare.Campaign;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** What a campaign runs, and under which stop test and budget. */
public final class CampaignOptions {
  private static final List<String> PROPOSALS = List.of("ccomb", "yhm", "pkt", "nkt", "bfgs-cg");
  private static final int USUAL_SIZE = 1200;

  @Option(
      names = "--methods",
      split = ",",
      paramLabel = "METHOD",
      description =
          "Ids, each with any of the method options of solve after it."
              + " Default: ccomb,yhm,pkt,nkt,bfgs-cg.")
  private List<String> methods = new ArrayList<>();

  @Mixin private final CampaignProblems problems = new CampaignProblems();

  @Option(
      names = "-n",
      split = ",",
      paramLabel = "N",
      converter = Numbers.Size.class,
      description =
          "The sizes, for problems that have none of their own. Default: 1200, or an"
              + " application's usual size.")
  private List<Integer> sizes = new ArrayList<>();

  @Option(
      names = "--paper",
      paramLabel = "PAPER",
      description =
          "Rerun the experiment of andrei, salih, kaelo, narayanan or khelladi, beside its"
              + " published results. --methods adds to its methods.")
  private @Nullable String paper;

  @Option(
      names = "--preset",
      paramLabel = "PAPER",
      description = "A paper's search and stops, for your own choice of methods and problems.")
  private @Nullable String preset;

  @Option(
      names = "--line-search",
      paramLabel = "ID",
      description = "One search for every method. Default: each method's own.")
  private @Nullable String search;

  @Option(
      names = "--tolerance",
      paramLabel = "TOL",
      converter = Numbers.Real.class,
      description = "Solved means a gradient norm of at most this. Default: 1e-6.")
  private @Nullable Double tolerance;

  @Option(names = "--norm", paramLabel = "inf|2", description = "The norm. Default: inf.")
  private @Nullable String norm;

  @Option(
      names = "--max-iterations",
      paramLabel = "N",
      converter = Numbers.Count.class,
      description = "For each run. Default: 10000.")
  private @Nullable Long iterations;

  @Option(
      names = "--max-evaluations",
      paramLabel = "N",
      converter = Numbers.Count.class,
      description = "For each run. Default: no limit.")
  private @Nullable Long evaluations;

  @Option(
      names = "--time-limit",
      paramLabel = "SECONDS",
      converter = Numbers.Seconds.class,
      description = "For each run. Default: no limit.")
  private @Nullable Duration time;

  @Option(
      names = "--repeats",
      paramLabel = "N",
      converter = Numbers.Size.class,
      description = "Time a short run up to N times, and keep the least. Default: 3.")
  private @Nullable Integer repeats;

  @Option(names = "--backend", paramLabel = "ID", description = "As for solve.")
  private @Nullable String backend;

  @Option(
      names = "--threads",
      paramLabel = "N",
      converter = Numbers.Size.class,
      description = "As for solve.")
  private @Nullable Integer threads;

  /** What its files are called by default. */
  public String name() {
    return paper == null ? "compare" : protocol("paper", paper).id();
  }

  public List<Path> inputs() {
    return problems.inputs();
  }

  public Campaign.Builder builder() {
    Campaign.Builder campaign = paper == null ? own() : published(protocol("paper", paper));
    for (String method : methods.isEmpty() && paper == null ? PROPOSALS : methods) {
      add(method.strip().toLowerCase(Locale.ROOT).split("\\s+", 0), campaign);
    }
    if (!sizes.isEmpty()) {
      campaign.sizes(sizes.stream().mapToInt(Integer::intValue).toArray());
    }
    Optional.ofNullable(tolerance).ifPresent(campaign::tolerance);
    Optional.ofNullable(norm).map(Norm::byId).ifPresent(campaign::norm);
    Optional.ofNullable(iterations).ifPresent(campaign::maxIterations);
    Optional.ofNullable(evaluations).ifPresent(campaign::maxEvaluations);
    Optional.ofNullable(time).ifPresent(campaign::timeLimit);
    Optional.ofNullable(repeats).ifPresent(campaign::repeats);
    Optional.ofNullable(backend).ifPresent(campaign::backend);
    Optional.ofNullable(threads).ifPresent(campaign::threads);
    return campaign;
  }

  private Campaign.Builder own() {
    Campaign.Builder campaign =
        Campaign.builder().problems(problems.load(!sizes.isEmpty())).sizes(USUAL_SIZE);
    return preset == null ? campaign : campaign.protocol(protocol("preset", preset));
  }

  private Campaign.Builder published(Protocol protocol) {
    boolean ownSizes = !sizes.isEmpty() && protocol != Protocol.ANDREI;
    if (!problems.isDefault() || ownSizes || search != null || preset != null) {
      throw new IllegalArgumentException(
          "--paper fixes the problems, their starts and the searches, and but for andrei the sizes."
              + " For your own choice of them, use --preset "
              + protocol.id()
              + ".");
    }
    return Campaign.paper(protocol);
  }

  /** The words are an id and its options, which win over those given for every method. */
  private void add(String[] words, Campaign.Builder campaign) {
    String name = String.join(" ", words);
    List<String> arguments = new ArrayList<>();
    Optional.ofNullable(search).ifPresent(id -> arguments.add("--line-search=" + id));
    Optional.ofNullable(paper == null ? preset : paper)
        .ifPresent(id -> arguments.add("--preset=" + id));
    if (name.contains("--preset") && (paper != null || preset != null)) {
      throw new IllegalArgumentException("'" + name + "' cannot have a preset of its own here.");
    }
    arguments.add("--method=" + words[0]);
    arguments.addAll(List.of(words).subList(1, words.length));
    MethodOptions options = new MethodOptions();
    try {
      new CommandLine(options)
          .setExpandAtFiles(false)
          .setOverwrittenOptionsAllowed(true)
          .parseArgs(arguments.toArray(String[]::new));
    } catch (ParameterException e) {
      throw new IllegalArgumentException("In the method '" + name + "': " + e.getMessage(), e);
    }
    Minimizer.Builder minimizer = Minimizer.builder();
    options.applyTo(minimizer);
    campaign.method(name, minimizer.build());
  }
}
