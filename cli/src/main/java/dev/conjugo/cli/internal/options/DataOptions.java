package dev.conjugo.cli.internal.options;

import dev.conjugo.cli.internal.output.ProgressLine;
import dev.conjugo.cli.internal.problem.DataSource;
import dev.conjugo.data.DataFile;
import dev.conjugo.data.DataFile.Part;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The files that a formula's data comes from. */
final class DataOptions {
  /** What the files held: the data by name, in the order given, and what other options named. */
  record Contents(Map<String, Part> arrays, Map<DataSource, Part> others) {}

  private enum DecimalMark {
    POINT,
    COMMA
  }

  @Option(
      names = "--data",
      paramLabel = "NAME=FILE",
      description =
          "An array or a matrix, from LIBSVM, Matrix Market, .npy, .npz, CSV, Gmsh, OBJ, PNG or TIFF. FILE:PART picks a"
              + " column, a list such as age,price, a range such as 2..31, all columns (*), an array of an .npz, a LIBSVM"
              + " file's 'label', or a mesh's points, triangles, tetrahedra, hexahedra or group. Repeatable.")
  private List<String> data = new ArrayList<>();

  @Option(
      names = "--category",
      paramLabel = "NAME=FILE",
      description = "A column of text or ids, as whole numbers from 1 to levels(NAME). Repeatable.")
  private List<String> categories = new ArrayList<>();

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      description = "The decimal mark of text files that leave it in doubt.")
  private @Nullable DecimalMark decimal;

  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec = CommandSpec.create();

  Set<String> names() {
    return Assignments.texts("--data", Stream.concat(data.stream(), categories.stream()).toList())
        .keySet();
  }

  List<Path> files() {
    return sources().values().stream().map(DataSource::file).toList();
  }

  /** Reads each file once, even one that another option names too. */
  Contents read(List<DataSource> others, Predicate<String> isBound) {
    Map<String, DataSource> sources = sources();
    sources.replaceAll((name, source) -> isBound.test(name) ? source.allowingInfinity() : source);
    List<DataSource> all = new ArrayList<>(sources.values());
    all.addAll(others);
    Map<DataSource, Part> read;
    try (var progress = new ProgressLine(spec.commandLine().getErr())) {
      read =
          DataSource.read(
              all,
              file ->
                  ProgressLine.onTerminal()
                      ? open(file).reporting(progress.reading(file))
                      : open(file));
    }
    Map<String, Part> arrays = new LinkedHashMap<>();
    sources.forEach((name, source) -> arrays.put(name, Objects.requireNonNull(read.get(source))));
    return new Contents(arrays, read);
  }

  private Map<String, DataSource> sources() {
    Map<String, DataSource> sources = new LinkedHashMap<>();
    Assignments.texts("--data", data)
        .forEach((name, text) -> sources.put(name, DataSource.of(text, name)));
    Assignments.texts("--category", categories)
        .forEach(
            (name, text) -> {
              if (sources.put(name, DataSource.of(text, name).asCategories()) != null) {
                throw new IllegalArgumentException(
                    "--data and --category both give '" + name + "'.");
              }
            });
    return sources;
  }

  private DataFile open(Path file) {
    return decimal == null
        ? DataFile.of(file)
        : DataFile.of(file, decimal == DecimalMark.POINT ? '.' : ',');
  }
}
