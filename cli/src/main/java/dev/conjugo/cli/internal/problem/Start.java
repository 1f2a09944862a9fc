package dev.conjugo.cli.internal.problem;

import dev.conjugo.Objective;
import dev.conjugo.Unknown;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.data.DataFile.Part;
import dev.conjugo.internal.Text;
import dev.conjugo.problems.internal.Starts;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A starting point that need not have been made yet. It is 0 where nothing below gives it.
 *
 * @param whole the start of all of x, if one is given
 * @param named else those of single unknowns
 * @param builtIn whose own start holds for the rest
 */
public record Start(
    @Nullable GivenValues whole,
    Map<String, GivenValues> named,
    @Nullable TestProblem builtIn,
    double perturbation) {

  /** The values of all of x, if they come from a file. */
  public @Nullable Part file() {
    return whole == null ? null : whole.file();
  }

  public Stream<GivenValues> given() {
    return Stream.concat(Stream.ofNullable(whole), named.values().stream());
  }

  public double[] point(Objective objective, int n) {
    double[] x =
        whole != null ? whole.point(n) : builtIn != null ? builtIn.start(n) : new double[n];
    named.forEach(
        (name, values) -> {
          Unknown unknown = find(name, objective.unknowns(n));
          System.arraycopy(values.point(unknown.size()), 0, x, unknown.offset(), unknown.size());
        });
    // A file's array is shared, and a copy may be gigabytes.
    return Starts.perturb(file() != null && perturbation != 0 ? x.clone() : x, perturbation);
  }

  private static Unknown find(String name, List<Unknown> unknowns) {
    List<String> names = unknowns.stream().map(Unknown::name).toList();
    if (!names.contains(name)) {
      throw new IllegalArgumentException(
          "--start names '%s', but the unknowns are: %s."
              .formatted(name, String.join(", ", names)));
    }
    return unknowns.get(names.indexOf(name));
  }

  @Override
  public String toString() {
    var parts = new StringJoiner("; ");
    named.forEach((name, values) -> parts.add(name + " = " + values));
    String usual = builtIn == null ? "0" : builtIn.description().orElseThrow().start();
    parts.setEmptyValue(whole == null ? usual : whole.toString());
    return perturbation == 0
        ? parts.toString()
        : parts + ", plus " + Text.exact(perturbation) + " sin(i)";
  }
}
