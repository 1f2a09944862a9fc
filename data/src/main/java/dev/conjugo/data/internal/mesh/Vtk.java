package dev.conjugo.data.internal.mesh;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.conjugo.Unknown;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** VTK's XML formats, with each array in base64 behind its length. */
public final class Vtk {
  /** An index along which a node or a cell has more entries than this is an axis of a grid. */
  private static final int MOST_COMPONENTS = 6;

  /** An unknown as so many tuples. */
  private record Field(Unknown unknown, int tuples, boolean componentsLast) {
    /** If it is that many of something, along its first or its last indices. */
    static Optional<Field> of(Unknown unknown, int tuples) {
      List<Integer> shape = unknown.shape();
      int rank = shape.size();
      boolean last =
          rank == 1
              ? unknown.size() % tuples == 0 && unknown.size() / tuples <= MOST_COMPONENTS
              : rank > 1
                  && (unknown.size() == tuples
                      || unknown.size() / shape.get(rank - 1) == tuples
                      || shape.get(0) == tuples);
      boolean first = rank > 1 && unknown.size() / shape.get(0) == tuples;
      return last || first ? Optional.of(new Field(unknown, tuples, last)) : Optional.empty();
    }

    int components() {
      return unknown.size() / tuples;
    }
  }

  private final OutputStream out;
  private final double[] x;

  private Vtk(OutputStream out, double[] x) {
    this.out = out;
    this.x = x;
  }

  /** Writes .vtu. */
  public static void write(MeshContent mesh, List<Unknown> unknowns, double[] x, OutputStream out)
      throws IOException {
    List<Cells> body = mesh.body();
    int cells = body.stream().mapToInt(Cells::count).sum();
    List<Field> atNodes = fields(unknowns, mesh.nodes());
    List<Field> inCells = cells == 0 ? List.of() : fields(without(unknowns, atNodes), cells);
    if (atNodes.isEmpty() && inCells.isEmpty()) {
      throw new IllegalArgumentException(
          "No unknown has a row for each of the %s nodes of %s, or for each of its %s elements."
              .formatted(mesh.nodes(), mesh.file(), cells));
    }
    var file = new Vtk(out, x);
    file.begin("UnstructuredGrid", "", without(without(unknowns, atNodes), inCells));
    file.text("<Piece NumberOfPoints=\"%s\" NumberOfCells=\"%s\">", mesh.nodes(), cells);
    file.data("PointData", atNodes, tuple -> tuple);
    file.data("CellData", inCells, tuple -> tuple);
    file.text("<Points>");
    file.reals("Points", 3, mesh.nodes(), k -> mesh.points()[k]);
    file.text("</Points>\n<Cells>");
    file.cells(body, cells);
    file.text("</Cells>");
    file.end("UnstructuredGrid");
  }

  /** Writes .vti, on the grid of the largest unknown. Its first index is x. */
  public static void write(List<Unknown> unknowns, double[] x, OutputStream out)
      throws IOException {
    List<Integer> grid =
        unknowns.stream()
            .max(Comparator.comparingInt(Unknown::size))
            .map(Vtk::grid)
            .orElse(List.of());
    if (grid.isEmpty() || grid.size() > 3) {
      throw new IllegalArgumentException(
          "A grid needs an unknown with 1 to 3 indices, besides a short one for components.");
    }
    int[] sides =
        IntStream.range(0, 3).map(axis -> axis < grid.size() ? grid.get(axis) : 1).toArray();
    List<Field> atNodes =
        fields(
            unknowns.stream().filter(unknown -> grid(unknown).equals(grid)).toList(),
            sides[0] * sides[1] * sides[2]);
    String extent = "\"1 %s 1 %s 1 %s\"".formatted(sides[0], sides[1], sides[2]);
    var file = new Vtk(out, x);
    file.begin(
        "ImageData",
        " WholeExtent=" + extent + " Origin=\"0 0 0\" Spacing=\"1 1 1\"",
        without(unknowns, atNodes));
    file.text("<Piece Extent=%s>", extent);
    file.data(
        "PointData",
        atNodes,
        k ->
            (k % sides[0] * sides[1] + k / sides[0] % sides[1]) * sides[2]
                + k / sides[0] / sides[1]);
    file.end("ImageData");
  }

  private static List<Integer> grid(Unknown unknown) {
    List<Integer> shape = unknown.shape();
    int rank = shape.size();
    return rank < 3
        ? shape
        : shape.get(rank - 1) <= MOST_COMPONENTS
            ? shape.subList(0, rank - 1)
            : shape.subList(shape.get(0) <= MOST_COMPONENTS ? 1 : 0, rank);
  }

  private static List<Field> fields(List<Unknown> unknowns, int tuples) {
    return unknowns.stream()
        .filter(unknown -> unknown.size() > 0)
        .flatMap(unknown -> Field.of(unknown, tuples).stream())
        .toList();
  }

  private static List<Unknown> without(List<Unknown> unknowns, List<Field> fields) {
    return unknowns.stream()
        .filter(unknown -> fields.stream().noneMatch(field -> field.unknown.equals(unknown)))
        .toList();
  }

  /** The other unknowns lie on no node and no cell. */
  private void begin(String type, String attributes, List<Unknown> others) throws IOException {
    text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    text(
        "<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"BigEndian\" header_type=\"UInt64\">",
        type);
    text("<%s%s>\n<FieldData>", type, attributes);
    for (Unknown unknown : others) {
      reals(unknown.name(), 1, unknown.size(), k -> x[unknown.offset() + k]);
    }
    text("</FieldData>");
  }

  private void end(String type) throws IOException {
    text("</Piece>\n</%s>\n</VTKFile>", type);
  }

  /** A pair gets a third component of 0, since VTK takes only three for a vector. */
  private void data(String element, List<Field> fields, IntUnaryOperator order) throws IOException {
    text("<%s>", element);
    for (Field field : fields) {
      int own = field.components();
      int width = own == 2 ? 3 : own;
      reals(
          field.unknown.name(),
          width,
          field.tuples,
          k -> {
            int tuple = order.applyAsInt(k / width);
            int component = k % width;
            return component == own
                ? 0
                : x[
                    field.unknown.offset()
                        + (field.componentsLast
                            ? tuple * own + component
                            : component * field.tuples + tuple)];
          });
    }
    text("</%s>", element);
  }

  /** By their corners. */
  private void cells(List<Cells> body, int count) throws IOException {
    long corners =
        body.stream().mapToLong(cells -> (long) cells.count() * cells.shape().corners).sum();
    try (DataOutputStream data = array("Int32", "connectivity", 1, corners, Integer.BYTES)) {
      for (Cells cells : body) {
        for (int k = 0, each = cells.shape().corners; k < cells.count() * each; k++) {
          data.writeInt(cells.nodes()[k / each * cells.width() + k % each]);
        }
      }
    }
    try (DataOutputStream data = array("Int64", "offsets", 1, count, Long.BYTES)) {
      long end = 0;
      for (Cells cells : body) {
        for (int k = 0; k < cells.count(); k++) {
          end += cells.shape().corners;
          data.writeLong(end);
        }
      }
    }
    try (DataOutputStream data = array("UInt8", "types", 1, count, 1)) {
      for (Cells cells : body) {
        for (int k = 0; k < cells.count(); k++) {
          data.writeByte(cells.shape().vtkType);
        }
      }
    }
  }

  private void reals(String name, int components, int tuples, IntToDoubleFunction entry)
      throws IOException {
    try (DataOutputStream data = array("Float64", name, components, tuples, Double.BYTES)) {
      for (int k = 0, end = Math.multiplyExact(components, tuples); k < end; k++) {
        data.writeDouble(entry.applyAsDouble(k));
      }
    }
  }

  /** Closing the stream ends the element. */
  private DataOutputStream array(
      String type, String name, int components, long tuples, int bytesEach) throws IOException {
    String escaped = name.replace("&", "&amp;").replace("<", "&lt;").replace("\"", "&quot;");
    text(
        "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%s\" NumberOfTuples=\"%s\" format=\"binary\">",
        type, escaped, components, tuples);
    var element =
        new FilterOutputStream(out) {
          @Override
          public void write(byte[] bytes, int from, int length) throws IOException {
            out.write(bytes, from, length);
          }

          @Override
          public void close() throws IOException {
            text("\n</DataArray>");
          }
        };
    var data = new DataOutputStream(new BufferedOutputStream(Base64.getEncoder().wrap(element)));
    data.writeLong(tuples * components * bytesEach);
    return data;
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a further dependency.
  private void text(String format, Object... values) throws IOException {
    out.write((format.formatted(values) + "\n").getBytes(UTF_8));
  }
}
