package dev.conjugo.cli.internal.problem;

import dev.conjugo.Matrix;
import dev.conjugo.Objective;
import dev.conjugo.cli.internal.output.LabelledLines;
import dev.conjugo.cli.internal.output.Labels;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.data.DataFile.Part;
import dev.conjugo.data.Mesh;
import dev.conjugo.kernels.FormulaException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A problem as the command line gave it.
 *
 * @param builtIn null for the user's own formula
 * @param files the arrays that came from files, by name
 */
public record LoadedProblem(
    String title,
    @Nullable TestProblem builtIn,
    FormulaModel model,
    Map<String, Part> files,
    Start start,
    GivenConstraints constraints,
    @Nullable Integer givenSize) {
  /** Checking a larger array for unread rows would take too large a copy. */
  private static final int MOST_CHECKED = 10_000_000;

  public Objective objective(int n) {
    return constraints.on(model.objective(), n);
  }

  /** Whether it has bounds or a penalty, its own or from the options. */
  public boolean isConstrained(int n) {
    return !constraints.isEmpty() || !model.objective().constraints(n).isEmpty();
  }

  /** The first that the data or a start comes from. */
  public Optional<Mesh> mesh() {
    return Stream.concat(
            files.values().stream(),
            start.given().flatMap(values -> Stream.ofNullable(values.file())))
        .flatMap(part -> part.mesh().stream())
        .findFirst();
  }

  /** Those of its categories. */
  public Labels labels() {
    var labels = new LinkedHashMap<String, List<String>>();
    files.forEach(
        (name, values) ->
            labels.putAll(values.labels().isEmpty() ? Map.of() : Map.of(name, values.labels())));
    return new Labels(labels, model.formula()::categoriesOf);
  }

  /** One for each dense array whose last row the formula never reads. */
  public List<String> warnings(int n) {
    var warnings = new ArrayList<String>();
    files.forEach(
        (name, values) -> {
          Matrix all = values.matrix();
          if (!values.isSparse()
              && !values.isImage()
              && all.rows() > 1
              && all.storedEntries() <= MOST_CHECKED) {
            double[] head = Arrays.copyOf(values.vector(), (all.rows() - 1) * all.cols());
            if (model.readsOnly(name, Matrix.dense(all.rows() - 1, all.cols(), head), n)) {
              warnings.add(
                  "The formula never reads the last of the %s rows of %s. Is a sum too short?"
                      .formatted(all.rows(), name));
            }
          }
        });
    return warnings;
  }

  /** The number of variables, given or inferred, once everything is found to agree with it. */
  public int size() {
    requireNames();
    int n = givenSize != null ? givenSize : inferredSize();
    if (builtIn != null) {
      builtIn.at(n); // Throws for a size that it cannot take.
    }
    Part startFile = start.file();
    if (startFile != null && startFile.vector().length != n) {
      throw new IllegalArgumentException("The start has " + startFile + ", but n = " + n + ".");
    }
    if (!files.isEmpty()) {
      requireLengths(n);
    }
    return n;
  }

  /** What was read and from where, so that the user can see it was what they meant. */
  public LabelledLines lines(int n) {
    var lines = new LabelledLines().add("problem", title + ", n = " + n);
    files.forEach((name, values) -> lines.add("data " + name, values.toString()));
    constraints.addTo(lines);
    return lines;
  }

  private void requireNames() {
    List<String> missing = model.missingOptions();
    if (missing.isEmpty()) {
      return;
    }
    String remedy = "The formula needs " + String.join(" and ", missing) + ".";
    try {
      if (givenSize != null) {
        model.objective().check(givenSize);
      }
    } catch (FormulaException marked) {
      throw new IllegalArgumentException(marked.getMessage() + "\n" + remedy, marked);
    }
    throw new IllegalArgumentException(remedy);
  }

  private int inferredSize() {
    OptionalInt declared =
        model.formula().unknowns().isEmpty() ? OptionalInt.empty() : model.objective().size();
    if (declared.isPresent()) {
      return declared.getAsInt();
    }
    if (start.file() != null) {
      return start.file().vector().length;
    }
    if (constraints.size().isPresent()) {
      return constraints.size().getAsInt();
    }
    if (builtIn != null && builtIn.size().isPresent()) {
      return builtIn.size().getAsInt();
    }
    String reason =
        builtIn != null
            ? builtIn + " takes " + builtIn.description().orElseThrow().sizes()
            : files.isEmpty() ? "no file tells it" : "the data's length does not settle it";
    OptionalInt fromData = model.objective().size();
    return (fromData.isPresent() || builtIn != null ? fromData : model.sizeFromIndices())
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "Give the number of variables with -n: " + reason + "." + lengths()));
  }

  private void requireLengths(int n) {
    try {
      model.objective().check(n);
    } catch (FormulaException e) {
      throw new IllegalArgumentException(e.getMessage() + lengths(), e);
    }
    files.forEach((name, values) -> requireUsed(name, values, n));
  }

  private void requireUsed(String name, Part values, int n) {
    if (values.isSparse()) {
      Matrix matrix = values.matrix();
      int rows = matrix.rows();
      if (rows > 1
          && matrix.cols() > 1
          && model.readsOnly(name, Matrix.dense(1, rows, new double[rows]), n)) {
        throw new IllegalArgumentException(
            "%s is a matrix, but the formula reads no further than %s[%s]."
                    .formatted(name, name, rows)
                + " A LIBSVM file's labels are FILE:label."
                + lengths());
      }
    } else if (values.vector().length > n
        && model.formula().unknowns().isEmpty()
        && model.readsOnly(name, Matrix.dense(1, n, Arrays.copyOf(values.vector(), n)), n)) {
      throw new IllegalArgumentException(
          "%s is too long: with n = %s the formula reads no further than %s[%s].%s"
              .formatted(name, n, name, n, lengths()));
    }
  }

  private String lengths() {
    var text = new StringBuilder();
    files.forEach((name, values) -> text.append("\n" + name + " has " + values + "."));
    return text.toString();
  }
}
