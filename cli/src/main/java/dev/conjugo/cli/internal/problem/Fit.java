package dev.conjugo.cli.internal.problem;

import static java.util.Objects.requireNonNull;

import dev.conjugo.Objective;
import dev.conjugo.Unknown;
import dev.conjugo.data.DataFile;
import dev.conjugo.data.DataFile.Part;
import dev.conjugo.kernels.internal.compiler.syntax.Names;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The point that a solve has written out, read back for a model whose data may be new. */
public final class Fit {
  private final DataSource source;
  private final LoadedProblem problem;
  private final Map<String, List<String>> labels = new LinkedHashMap<>();
  private final List<String> warnings = new ArrayList<>();
  private Objective objective;

  public Fit(DataSource source, LoadedProblem problem) {
    this.source = source;
    this.problem = problem;
    objective = problem.model().objective();
    problem.labels().byArray().keySet().forEach(this::renumber);
  }

  /** With its categories numbered as they were in the solve. */
  public Objective objective() {
    return objective;
  }

  public Map<String, List<String>> labels() {
    return labels;
  }

  public List<String> warnings() {
    return warnings;
  }

  private boolean hasNames() {
    return source.request().part() == null
        && source.file().toString().toLowerCase(Locale.ROOT).endsWith(".npz");
  }

  private Optional<List<String>> savedLabels(String name) {
    try {
      return hasNames()
          ? Optional.of(
              DataFile.of(source.file())
                  .read(List.of(), List.of(new DataFile.Request(name + ".labels", null)))
                  .get(0)
                  .labels())
          : Optional.empty();
    } catch (IllegalArgumentException none) {
      // If the file itself is at fault, reading the point says so.
      return Optional.empty();
    }
  }

  private void renumber(String name) {
    Part given = requireNonNull(problem.files().get(name));
    List<String> known = savedLabels(name).orElse(null);
    labels.put(name, known == null ? given.labels() : known);
    if (known == null) {
      warnings.add(
          "%s has no labels for %s, so its categories must be just those of the solve. A solve with --output FILE.npz saves them."
              .formatted(source.file(), name));
      return;
    }
    var numbers = new HashMap<String, Integer>();
    known.forEach(label -> numbers.put(label, numbers.size() + 1));
    double[] own = given.vector();
    int[] categories = new int[own.length];
    for (int row = 0; row < own.length; row++) {
      String label = given.labels().get((int) own[row] - 1);
      categories[row] = numbers.getOrDefault(label, 0);
      if (categories[row] == 0) {
        throw new IllegalArgumentException(
            "Row %s of %s is '%s', a category that the solve behind %s did not have.%s"
                .formatted(
                    row + 1,
                    name,
                    label.replaceAll("\\p{Cc}", " "),
                    source.file(),
                    Names.didYouMean(label, known).replaceAll("\\p{Cc}", " ")));
      }
    }
    objective = objective.with(name, categories, known.size());
  }

  /** From an .npz file, each unknown by its name; from any other, all of x. */
  public double[] point() {
    List<String> names = List.copyOf(problem.model().formula().unknowns());
    if (!hasNames() || names.isEmpty()) {
      return DataFile.of(source.file()).read(List.of(source.request())).get(0).vector();
    }
    List<Part> parts =
        DataFile.of(source.file())
            .read(names.stream().map(name -> new DataFile.Request(name, null)).toList());
    double[] x = parts.stream().flatMapToDouble(part -> Arrays.stream(part.vector())).toArray();
    List<Unknown> unknowns = objective.unknowns(objective.size().orElse(x.length));
    for (int k = 0; k < parts.size(); k++) {
      List<Integer> shape = Arrays.stream(parts.get(k).shape()).boxed().toList();
      Unknown unknown = unknowns.get(k);
      if (shape.size() > 1
          ? !shape.equals(unknown.shape())
          : parts.get(k).vector().length != unknown.size()) {
        throw new IllegalArgumentException(
            "%s has the shape %s in %s, but %s in this model with this data."
                .formatted(unknown.name(), shape, source.file(), unknown.shape()));
      }
    }
    return x;
  }
}
