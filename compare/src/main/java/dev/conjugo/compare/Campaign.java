package dev.conjugo.compare;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Norm;
import dev.conjugo.Objective;
import dev.conjugo.Protocol;
import dev.conjugo.compare.internal.campaign.CampaignRunner;
import dev.conjugo.compare.internal.campaign.CampaignRunner.Input;
import dev.conjugo.compare.internal.campaign.RunSettings;
import dev.conjugo.compare.internal.papers.Experiment;
import dev.conjugo.compare.internal.results.Instance;
import dev.conjugo.compare.internal.results.Labels;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Every method on every problem at every size, under one stop test and one budget. Immutable.
 *
 * <pre>{@code
 * Campaign.builder()
 *     .methods(Method.PKT, Method.plain("mine", p -> Math.max(0, p.gy() / p.pp())))
 *     .problems(TestProblem.scalable())
 *     .sizes(1200)
 *     .results(Path.of("runs.csv"))
 *     .build()
 *     .run()
 *     .writeReport(Path.of("profiles.html"));
 * }</pre>
 */
public final class Campaign {
  /** Hears of each new run, on the campaign's thread, once it is on file. */
  @FunctionalInterface
  public interface Listener {
    /** Of {@code total} runs, {@code done} are finished, with this one and any resumed. */
    void finished(Run run, int done, int total);
  }

  private final Map<String, Minimizer> methods;
  private final Map<Instance, TestProblem> problems;
  private final RunSettings settings;
  private final @Nullable Path results;
  private final Listener listener;
  private final @Nullable Experiment experiment;

  private Campaign(Builder builder) {
    settings = builder.settings();
    methods = builder.minimizers(settings);
    problems = builder.instances();
    results = builder.results;
    listener = builder.listener;
    experiment = builder.experiment;
  }

  /** A builder with the defaults: no gradient entry above 1e-6, within 10000 iterations. */
  public static Builder builder() {
    return new Builder(null);
  }

  /**
   * A builder that holds a paper's experiment: its protocol, methods, problems and sizes. The
   * results are set beside the published ones. You may add methods of your own.
   */
  public static Builder paper(Protocol paper) {
    return paper(paper, one -> true);
  }

  /** The same on some of its cases. A paper that prints every run needs them all. */
  static Builder paper(Protocol paper, Predicate<Experiment.Case> kept) {
    Experiment experiment = Experiment.of(paper);
    Builder builder = new Builder(experiment).protocol(paper);
    experiment.forEachMethod((name, method) -> builder.method(name, method.build()));
    experiment.cases().stream().filter(kept).forEach(one -> builder.problems(problem(one)));
    return builder.sizes(experiment.sizes());
  }

  private static TestProblem problem(Experiment.Case one) {
    TestProblem problem = TestProblem.builtIn(one.problem());
    if (one.start() != null) {
      problem = TestProblem.of(problem + " from " + one.start(), problem.objective(), one.start());
    }
    return one.n() == null ? problem : problem.at(one.n());
  }

  /**
   * Makes the runs that the results file lacks, one at a time on this thread. What your rule or
   * objective throws ends the campaign and is rethrown here; the finished runs stay on file.
   *
   * @throws IOException if the file cannot be used, or holds runs made with other settings, another
   *     method of the same name, or another problem of the same name and size; it is not changed
   * @throws InterruptedException if the thread is interrupted; the run in hand is not recorded
   */
  public Comparison run() throws IOException, InterruptedException {
    Map<Instance, Input> inputs = new LinkedHashMap<>();
    problems.forEach(
        (instance, problem) ->
            inputs.put(instance, new Input(problem::objective, () -> problem.start(instance.n()))));
    int total = methods.size() * problems.size();
    CampaignRunner.Listener relay = (run, done) -> listener.finished(Run.of(run), done, total);
    return new Comparison(
        new CampaignRunner(methods, inputs, settings, relay).run(results), experiment);
  }

  /**
   * Collects a campaign. A bad setting throws {@link IllegalArgumentException}, here or in build.
   */
  public static final class Builder {
    private static final long DEFAULT_ITERATIONS = 10_000;

    private final Map<String, Minimizer> methods = new LinkedHashMap<>();
    private final List<TestProblem> problems = new ArrayList<>();
    private final @Nullable Experiment experiment;
    private int[] sizes = {};
    private @Nullable Protocol protocol;
    private @Nullable Norm norm;
    private @Nullable Double tolerance;
    private @Nullable Long maxIterations;
    private @Nullable Long maxEvaluations;
    private @Nullable Duration timeLimit;
    private @Nullable String backend;
    private @Nullable Integer threads;
    private int repeats = 3;
    private @Nullable Path results;
    private Listener listener = (run, done, total) -> {};

    private Builder(@Nullable Experiment experiment) {
      this.experiment = experiment;
    }

    /** Adds methods, built in or your own, each with its default search. */
    public Builder methods(Method... methods) {
      for (Method method : methods) {
        method(method.toString(), Minimizer.builder().method(method).build());
      }
      return this;
    }

    /**
     * Adds a method with its own search, restart or preconditioner. The campaign's norm, tolerance
     * and budgets replace the minimizer's, and its observers also see warm-ups and repeats.
     */
    public Builder method(String name, Minimizer minimizer) {
      Objects.requireNonNull(minimizer, "minimizer");
      if (methods.putIfAbsent(Labels.checked("method", name), minimizer) != null) {
        throw new IllegalArgumentException("The method " + name + " is listed twice");
      }
      return this;
    }

    /** Adds problems. */
    public Builder problems(TestProblem... problems) {
      return problems(List.of(problems));
    }

    /** Adds problems. */
    public Builder problems(Collection<TestProblem> problems) {
      this.problems.addAll(List.copyOf(problems));
      return this;
    }

    /** The sizes at which to run each problem that has no size of its own. */
    public Builder sizes(int... sizes) {
      this.sizes = Arrays.stream(sizes).distinct().toArray();
      return this;
    }

    /** Takes from a paper whichever of search, restart, norm, tolerance and cap is not set. */
    public Builder protocol(Protocol protocol) {
      this.protocol = Objects.requireNonNull(protocol, "protocol");
      return this;
    }

    /** The gradient's norm; {@link Norm#INF} by default. */
    public Builder norm(Norm norm) {
      this.norm = Objects.requireNonNull(norm, "norm");
      return this;
    }

    /** Solved means a gradient norm of at most this; 1e-6 by default. */
    public Builder tolerance(double tolerance) {
      this.tolerance = tolerance;
      return this;
    }

    /** The most iterations of each run; 10000 by default. */
    public Builder maxIterations(long iterations) {
      maxIterations = iterations;
      return this;
    }

    /** The most evaluations of each run; unlimited by default. */
    public Builder maxEvaluations(long evaluations) {
      maxEvaluations = evaluations;
      return this;
    }

    /** The most time for each run; unlimited by default. */
    public Builder timeLimit(Duration limit) {
      timeLimit = Objects.requireNonNull(limit, "limit");
      return this;
    }

    /** As {@link Minimizer.Builder#backend}, for every method. */
    public Builder backend(String backend) {
      this.backend = Objects.requireNonNull(backend, "backend");
      return this;
    }

    /** As {@link Minimizer.Builder#threads}, for every method. */
    public Builder threads(int threads) {
      this.threads = threads;
      return this;
    }

    /**
     * The most times that a solved run is timed, the least time counting; 3 by default. Repeating
     * stops once the run has taken a quarter of a second in all.
     */
    public Builder repeats(int repeats) {
      if (repeats < 1) {
        throw new IllegalArgumentException("The repeats must be at least 1, not " + repeats);
      }
      this.repeats = repeats;
      return this;
    }

    /** A CSV file that gains a line as each run ends. Runs already in it are not made again. */
    public Builder results(Path csv) {
      results = Objects.requireNonNull(csv, "csv");
      return this;
    }

    /** Who hears of progress; nobody by default. */
    public Builder listener(Listener listener) {
      this.listener = Objects.requireNonNull(listener, "listener");
      return this;
    }

    /** The campaign, once every method is known to take every problem at every size. */
    public Campaign build() {
      Campaign campaign = new Campaign(this);
      campaign.problems.forEach(
          (instance, problem) -> {
            Objective objective = problem.objective();
            campaign.methods.values().forEach(m -> m.requireFits(objective, instance.n()));
          });
      return campaign;
    }

    private RunSettings settings() {
      Protocol paper = protocol;
      long cap =
          paper == null ? DEFAULT_ITERATIONS : paper.maxIterations().orElse(DEFAULT_ITERATIONS);
      return new RunSettings(
          Objects.requireNonNullElse(norm, paper == null ? Norm.INF : paper.norm()),
          Objects.requireNonNullElse(tolerance, paper == null ? 1e-6 : paper.tolerance()),
          Objects.requireNonNullElse(maxIterations, cap),
          maxEvaluations,
          timeLimit,
          backend,
          threads,
          repeats);
    }

    private Map<String, Minimizer> minimizers(RunSettings settings) {
      if (methods.isEmpty()) {
        throw new IllegalArgumentException("A campaign needs at least one method");
      }
      Map<String, Minimizer> minimizers = new LinkedHashMap<>(methods);
      minimizers.replaceAll(
          (name, own) ->
              settings.impose(protocol == null ? own : own.toBuilder().protocol(protocol).build()));
      return minimizers;
    }

    private Map<Instance, TestProblem> instances() {
      if (problems.isEmpty()) {
        throw new IllegalArgumentException("A campaign needs at least one problem");
      }
      Map<Instance, TestProblem> instances = new LinkedHashMap<>();
      for (TestProblem problem : problems) {
        int[] own = problem.size().isPresent() ? problem.size().stream().toArray() : sizes;
        if (own.length == 0) {
          throw new IllegalArgumentException(problem + " takes many sizes, and none is given");
        }
        for (int n : own) {
          Instance instance = new Instance(problem.name(), n);
          if (instances.put(instance, problem.at(n)) != null) {
            throw new IllegalArgumentException("The problem " + instance + " is listed twice");
          }
        }
      }
      return instances;
    }
  }
}
