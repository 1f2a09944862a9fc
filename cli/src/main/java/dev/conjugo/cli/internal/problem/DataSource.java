package dev.conjugo.cli.internal.problem;

import dev.conjugo.data.DataFile;
import dev.conjugo.data.DataFile.Part;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Where numbers come from, as the command line writes it: {@code FILE} or {@code FILE:PART}. */
public record DataSource(Path file, DataFile.Request request, boolean categories) {
  /**
   * The source that the text names, if its file exists.
   *
   * @param name what the formula calls the numbers; null for a start
   */
  public static Optional<DataSource> find(String text, @Nullable String name) {
    for (int end = text.length(); end > 0; end = text.lastIndexOf(':', end - 1)) {
      if (exists(text.substring(0, end))) {
        String part = end == text.length() ? null : text.substring(end + 1);
        return Optional.of(
            new DataSource(path(text.substring(0, end)), new DataFile.Request(part, name), false));
      }
    }
    return Optional.empty();
  }

  /** The same, with an error if there is no such file. */
  public static DataSource of(String text, @Nullable String name) {
    return find(text, name)
        .orElseThrow(() -> new IllegalArgumentException(path(text) + ": no such file"));
  }

  /**
   * The file of an option that may also be a list or a formula. A number is never a file's name,
   * and a name with a data file's ending is never a formula.
   */
  public static Optional<DataSource> ofValues(@Nullable String text, @Nullable String name) {
    if (text == null || text.matches("[-+\\d.e/]*\\d|[in]|[-+]?inf")) {
      return Optional.empty();
    }
    return text.matches(
            "(?is)[./~]*/.*|.*\\.(npy|npz|mtx|csv|tsv|txt|dat|gz|xlsx|msh|obj|png|tiff?|jpe?g)(:.*)?")
        ? Optional.of(of(text, name))
        : find(text, name);
  }

  public DataSource asCategories() {
    return new DataSource(file, request, true);
  }

  public DataSource allowingInfinity() {
    return new DataSource(
        file, new DataFile.Request(request.part(), request.name(), true), categories);
  }

  /** Whether the text is the path of something that exists. */
  public static boolean exists(String text) {
    try {
      return !text.isEmpty() && Files.exists(path(text));
    } catch (InvalidPathException notAPath) {
      return false;
    }
  }

  /** Reads each file once however many sources name it, so that it may be a pipe. */
  public static Map<DataSource, Part> read(
      List<DataSource> sources, Function<Path, DataFile> open) {
    Map<DataSource, Part> read = new HashMap<>();
    for (DataSource source : sources) {
      if (!read.containsKey(source)) {
        List<DataSource> together =
            sources.stream()
                .filter(source::sharesFile)
                .sorted(Comparator.comparing(DataSource::categories))
                .toList();
        List<Part> parts =
            open.apply(source.file).read(requests(together, false), requests(together, true));
        for (int k = 0; k < parts.size(); k++) {
          read.put(together.get(k), parts.get(k));
        }
      }
    }
    return read;
  }

  private static List<DataFile.Request> requests(List<DataSource> sources, boolean categories) {
    return sources.stream()
        .filter(source -> source.categories == categories)
        .map(DataSource::request)
        .toList();
  }

  private boolean sharesFile(DataSource other) {
    try {
      return Files.isSameFile(file, other.file);
    } catch (IOException unreachable) {
      return false;
    }
  }

  /** A shell leaves the tilde of {@code y=~/data.csv} alone in an option's value. */
  private static Path path(String text) {
    return text.startsWith("~/")
        ? Path.of(System.getProperty("user.home"), text.substring(2))
        : Path.of(text);
  }
}
