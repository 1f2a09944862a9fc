package dev.conjugo.compare.internal.campaign;

import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.compare.internal.results.Instance;
import dev.conjugo.compare.internal.results.Measurement;
import dev.conjugo.compare.internal.results.ResultRow;
import dev.conjugo.compare.internal.results.ResultsFile;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One pass through a campaign: takes over the runs that are on file and makes the others. */
public final class CampaignRunner {
  /** What a solve needs. Each is made when its turn comes, since it may be large. */
  public record Input(Supplier<Objective> objective, Supplier<double[]> start) {}

  /** Hears of each new run, with the number that are finished. */
  public interface Listener {
    void finished(Measurement run, int done);
  }

  private record Key(String method, Instance instance) {}

  private final Map<String, Minimizer> methods;
  private final Map<Instance, Input> problems;
  private final RunSettings settings;
  private final Listener listener;
  private final Map<String, String> algorithms = new HashMap<>();
  private final Map<Key, ResultRow> done = new HashMap<>();

  public CampaignRunner(
      Map<String, Minimizer> methods,
      Map<Instance, Input> problems,
      RunSettings settings,
      Listener listener) {
    this.methods = methods;
    this.problems = problems;
    this.settings = settings;
    this.listener = listener;
  }

  /** Every run, by problem and then by method. */
  public List<ResultRow> run(@Nullable Path path) throws IOException, InterruptedException {
    List<Stopwatch> order = new ArrayList<>();
    for (Map.Entry<String, Minimizer> method : methods.entrySet()) {
      algorithms.put(method.getKey(), Signatures.ofMethod(method.getValue()));
      order.add(new Stopwatch(method.getKey(), method.getValue(), settings));
    }
    try (ResultsFile file = path == null ? null : ResultsFile.open(path)) {
      if (file != null) {
        takeOver(file.rows(), String.valueOf(path));
      }
      for (Instance instance : problems.keySet()) {
        runMissing(instance, order, file);
        // Whoever runs first meets the coldest code, so the methods take turns at it.
        Collections.rotate(order, -1);
      }
    } catch (ClosedByInterruptException e) {
      Thread.interrupted();
      throw new InterruptedException("The campaign was interrupted");
    }
    return problems.keySet().stream()
        .flatMap(instance -> methods.keySet().stream().map(method -> new Key(method, instance)))
        .map(key -> Objects.requireNonNull(done.get(key)))
        .toList();
  }

  private void takeOver(List<ResultRow> rows, String file)
      throws IOException, InterruptedException {
    Map<Instance, String> starts = new HashMap<>();
    for (ResultRow row : rows) {
      if (!row.settings().equals(settings.text())) {
        throw refusal(file, "other settings", row.settings(), settings.text());
      }
      String method = row.run().method();
      String algorithm = algorithms.get(method);
      if (algorithm != null && !Signatures.sameMethod(algorithm, row.algorithm())) {
        throw refusal(file, "a different " + method, row.algorithm(), algorithm);
      }
      Instance instance = row.run().instance();
      Input input = problems.get(instance);
      if (input != null && !starts.containsKey(instance)) {
        starts.put(instance, Signatures.ofProblem(input.objective().get(), input.start().get()));
      }
      String start = starts.get(instance);
      if (start != null && !start.equals(row.start())) {
        throw refusal(file, "a different " + instance, row.start(), start);
      }
      if (algorithm != null && start != null) {
        done.put(new Key(method, instance), row);
      }
    }
  }

  private void runMissing(Instance instance, List<Stopwatch> order, @Nullable ResultsFile file)
      throws IOException, InterruptedException {
    List<Stopwatch> missing =
        order.stream()
            .filter(method -> !done.containsKey(new Key(method.name(), instance)))
            .toList();
    if (missing.isEmpty()) {
      return;
    }
    Input input = Objects.requireNonNull(problems.get(instance));
    Objective objective = input.objective().get();
    double[] x = input.start().get();
    String start = Signatures.ofProblem(objective, x);
    for (Stopwatch method : missing) {
      method.warmUp(objective, x);
    }
    for (Stopwatch method : missing) {
      Measurement run = method.time(instance, objective, x);
      String algorithm = Objects.requireNonNull(algorithms.get(method.name()));
      var row = new ResultRow(run, settings.text(), algorithm, start);
      if (file != null) {
        file.append(row);
      }
      done.put(new Key(method.name(), instance), row);
      listener.finished(run, done.size());
    }
  }

  private static IOException refusal(String file, String what, String then, String now) {
    return new IOException(
        """
        %s holds runs with %s, so it is left as it is. Name another file, or remove it.
          in the file: %s
          asked for:   %s\
        """
            .formatted(file, what, then, now));
  }
}
