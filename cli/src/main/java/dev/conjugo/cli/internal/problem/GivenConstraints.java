package dev.conjugo.cli.internal.problem;

import dev.conjugo.Objective;
import dev.conjugo.cli.internal.output.LabelledLines;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.data.DataFile.Part;
import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.problems.Starts;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Bounds and weights as the command line gave them, before the size is known. */
public record GivenConstraints(
    @Nullable Values lower, @Nullable Values upper, @Nullable Values l1) {
  /** One option's number, list or formula, or else what its file holds. */
  public record Values(String option, String text, @Nullable Part file) {
    /** One value for all variables, or one for each. */
    double[] at(int n) {
      if (file != null && file.vector().length != n) {
        throw new IllegalArgumentException(option + " has " + file + ", but n = " + n + ".");
      }
      try {
        return file != null ? file.vector() : Starts.bounds(option, text, n);
      } catch (FormulaException e) {
        throw new IllegalArgumentException(
            option + " is no file, and not a valid list or formula in i and n. " + e.getMessage(),
            e);
      }
    }

    @Override
    public String toString() {
      return file == null ? text : file.toString();
    }
  }

  /** The problem under these constraints, at the length of their file if they have one. */
  public TestProblem on(TestProblem problem) {
    return (size().isPresent() ? problem.at(size().getAsInt()) : problem).changed(this::on);
  }

  Objective on(Objective objective, int n) {
    double[] least = lower == null ? new double[] {Double.NEGATIVE_INFINITY} : lower.at(n);
    double[] most = upper == null ? new double[] {Double.POSITIVE_INFINITY} : upper.at(n);
    double[] weights = l1 == null ? new double[1] : l1.at(n);
    Objective above =
        least.length == 1
            ? objective.within(least[0], Double.POSITIVE_INFINITY)
            : objective.within(least, Double.POSITIVE_INFINITY);
    Objective within =
        most.length == 1
            ? above.within(Double.NEGATIVE_INFINITY, most[0])
            : above.within(Double.NEGATIVE_INFINITY, most);
    return weights.length == 1 ? within.plusL1(weights[0]) : within.plusL1(weights);
  }

  /** The length of a file among them, if there is one. */
  OptionalInt size() {
    return all()
        .flatMap(values -> Stream.ofNullable(values.file))
        .mapToInt(file -> file.vector().length)
        .findFirst();
  }

  void addTo(LabelledLines lines) {
    all().forEach(values -> lines.add(values.option.substring("--".length()), values.toString()));
  }

  public boolean isEmpty() {
    return all().findAny().isEmpty();
  }

  private Stream<Values> all() {
    return Stream.of(lower, upper, l1).flatMap(Stream::ofNullable);
  }
}
