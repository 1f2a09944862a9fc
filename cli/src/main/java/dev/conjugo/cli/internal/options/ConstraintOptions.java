package dev.conjugo.cli.internal.options;

import static java.util.Objects.requireNonNull;

import dev.conjugo.cli.internal.problem.DataSource;
import dev.conjugo.cli.internal.problem.GivenConstraints;
import dev.conjugo.cli.internal.problem.GivenValues;
import dev.conjugo.data.DataFile.Part;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Bounds and an L1 penalty, for any problem. */
final class ConstraintOptions {
  @Option(
      names = "--lower",
      paramLabel = "BOUND",
      description =
          "The least value of each variable: a number, a repeating list, a formula in i and n, or a file. -inf is none.")
  private @Nullable String lower;

  @Option(
      names = "--upper",
      paramLabel = "BOUND",
      description = "The greatest value; inf for none.")
  private @Nullable String upper;

  @Option(
      names = "--l1",
      paramLabel = "[NAME=]WEIGHT",
      description =
          "Adds WEIGHT |x[i]| for each variable, given as --lower is. With NAME= it does so for one unknown, and is repeatable.")
  private List<String> l1 = new ArrayList<>();

  boolean isEmpty() {
    return lower == null && upper == null && l1.isEmpty();
  }

  List<DataSource> sources() {
    return Stream.concat(Stream.of(lower, upper, wholeL1()), namedL1().values().stream())
        .flatMap(text -> source(text).stream())
        .toList();
  }

  private @Nullable String wholeL1() {
    return Assignments.whole("--l1", "WEIGHT", l1);
  }

  private Map<String, String> namedL1() {
    return Assignments.named("--l1", "WEIGHT", l1);
  }

  private static Optional<DataSource> source(@Nullable String text) {
    return DataSource.ofValues(text, null).map(DataSource::allowingInfinity);
  }

  GivenConstraints given(Map<DataSource, Part> files, Map<String, Double> parameters) {
    var named = new LinkedHashMap<String, GivenValues>();
    namedL1()
        .forEach(
            (name, text) ->
                named.put(name, requireNonNull(values("--l1 " + name, text, files, parameters))));
    return new GivenConstraints(
        values("--lower", lower, files, parameters),
        values("--upper", upper, files, parameters),
        values("--l1", wholeL1(), files, parameters),
        named);
  }

  private static @Nullable GivenValues values(
      String option,
      @Nullable String text,
      Map<DataSource, Part> files,
      Map<String, Double> parameters) {
    return text == null
        ? null
        : new GivenValues(option, text, source(text).map(files::get).orElse(null), parameters);
  }
}
