package dev.conjugo.data.internal.mesh;

import static dev.conjugo.data.internal.input.FileException.quote;
import static java.util.stream.Collectors.joining;

import dev.conjugo.data.internal.array.Values;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Selection;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a mesh file holds.
 *
 * @param points three coordinates for each node
 * @param groups the nodes of each, by its name
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record MeshContent(
    Path file, String format, double[] points, List<Cells> cells, Map<String, BitSet> groups) {
  private static final String POINTS = "points";

  /** Whether a name is that of the points or of a shape. */
  static boolean isPart(@Nullable String name) {
    return POINTS.equals(name)
        || Arrays.stream(Shape.values()).anyMatch(shape -> shape.id().equals(name));
  }

  public int nodes() {
    return points.length / 3;
  }

  /** Those of the highest dimension. The others mark boundaries. */
  List<Cells> body() {
    int dimension = cells.stream().mapToInt(same -> same.shape().dimension).max().orElse(0);
    return cells.stream().filter(same -> same.shape().dimension == dimension).toList();
  }

  public Values select(Selection selection) {
    String part =
        selection.part() != null
            ? selection.part()
            : Objects.requireNonNullElse(selection.name(), "");
    var parts = new LinkedHashMap<String, Supplier<Values>>();
    parts.put(POINTS, () -> Values.dense(points, 3, origin(POINTS)));
    cells.forEach(same -> parts.put(same.shape().id(), () -> numbers(same)));
    groups.forEach((name, nodes) -> parts.putIfAbsent(name, () -> marks(name, nodes)));
    Supplier<Values> found =
        parts.keySet().stream()
            .filter(part::equalsIgnoreCase)
            .min(Comparator.comparing(name -> !name.equals(part)))
            .map(parts::get)
            .orElse(null);
    if (found == null) {
      String cause =
          selection.isWhole()
              ? "it is a mesh, so name a part after a colon"
              : "the mesh has no " + quote(part);
      throw new FileException(
          file,
          cause
              + ". Its parts are "
              + parts.keySet().stream().limit(40).map(FileException::quote).collect(joining(", ")));
    }
    return found.get();
  }

  private Values numbers(Cells same) {
    return Values.dense(
        Arrays.stream(same.nodes()).mapToDouble(node -> node + 1).toArray(),
        same.width(),
        origin(same.shape().id()));
  }

  private Values marks(String name, BitSet nodes) {
    return Values.dense(
        IntStream.range(0, nodes()).mapToDouble(node -> nodes.get(node) ? 1 : 0).toArray(),
        1,
        origin("group %s, which marks %s".formatted(quote(name), nodes.cardinality())));
  }

  private String origin(String part) {
    return file + ", " + format + ", " + part;
  }
}
