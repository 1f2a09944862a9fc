package dev.conjugo.cli.internal.problem;

import dev.conjugo.Objective;
import dev.conjugo.Unknown;
import dev.conjugo.cli.internal.output.LabelledLines;
import dev.conjugo.compare.TestProblem;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Bounds and weights as the command line gave them, before the size is known. */
public record GivenConstraints(
    @Nullable GivenValues lower,
    @Nullable GivenValues upper,
    @Nullable GivenValues l1,
    Map<String, GivenValues> l1ByName) {

  /** The problem under these constraints, at the length of their file if they have one. */
  public TestProblem on(TestProblem problem) {
    return (size().isPresent() ? problem.at(size().getAsInt()) : problem).changed(this::on);
  }

  Objective on(Objective objective, int n) {
    double[] least = lower == null ? new double[] {Double.NEGATIVE_INFINITY} : lower.bounds(n);
    double[] most = upper == null ? new double[] {Double.POSITIVE_INFINITY} : upper.bounds(n);
    double[] weights =
        l1 != null
            ? l1.bounds(n)
            : l1ByName.isEmpty() ? new double[1] : namedWeights(objective.unknowns(n), n);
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

  private double[] namedWeights(List<Unknown> unknowns, int n) {
    double[] weights = new double[n];
    l1ByName.forEach(
        (name, values) -> {
          Unknown unknown = Start.find("--l1", name, unknowns);
          double[] own = values.bounds(unknown.size());
          IntStream.range(0, unknown.size())
              .forEach(k -> weights[unknown.offset() + k] = own[k % own.length]);
        });
    return weights;
  }

  /** The length of a file for all of x among them, if there is one. */
  OptionalInt size() {
    return forAllOfX()
        .flatMap(values -> Stream.ofNullable(values.file()))
        .mapToInt(file -> file.vector().length)
        .findFirst();
  }

  void addTo(LabelledLines lines) {
    all().forEach(values -> lines.add(values.option().substring("--".length()), values.toString()));
  }

  public boolean isEmpty() {
    return all().findAny().isEmpty();
  }

  public Stream<GivenValues> all() {
    return Stream.concat(forAllOfX(), l1ByName.values().stream());
  }

  private Stream<GivenValues> forAllOfX() {
    return Stream.of(lower, upper, l1).flatMap(Stream::ofNullable);
  }
}
