package dev.conjugo.cli.internal.options;

import dev.conjugo.cli.internal.problem.DataSource;
import dev.conjugo.cli.internal.problem.GivenConstraints;
import dev.conjugo.data.DataFile.Part;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Bounds and an L1 penalty, for any problem. */
final class ConstraintOptions {
  @Option(
      names = "--lower",
      paramLabel = "BOUND",
      description = "The least value of each variable, given as --start is; -inf for none.")
  private @Nullable String lower;

  @Option(
      names = "--upper",
      paramLabel = "BOUND",
      description = "The greatest value; inf for none.")
  private @Nullable String upper;

  @Option(
      names = "--l1",
      paramLabel = "WEIGHT",
      description = "Adds WEIGHT |x[i]| for each variable, given as --start is.")
  private @Nullable String l1;

  List<DataSource> sources() {
    return Stream.of(lower, upper, l1).flatMap(text -> DataSource.ofValues(text).stream()).toList();
  }

  GivenConstraints given(Map<DataSource, Part> files) {
    return new GivenConstraints(
        values("--lower", lower, files),
        values("--upper", upper, files),
        values("--l1", l1, files));
  }

  private static GivenConstraints.@Nullable Values values(
      String option, @Nullable String text, Map<DataSource, Part> files) {
    return text == null
        ? null
        : new GivenConstraints.Values(
            option, text, DataSource.ofValues(text).map(files::get).orElse(null));
  }
}
