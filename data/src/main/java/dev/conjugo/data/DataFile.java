package dev.conjugo.data;

import dev.conjugo.Matrix;
import dev.conjugo.Result;
import dev.conjugo.Unknown;
import dev.conjugo.data.internal.Formats;
import dev.conjugo.data.internal.array.Values;
import dev.conjugo.data.internal.image.Images;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Selection;
import dev.conjugo.data.internal.input.Streams;
import dev.conjugo.data.internal.mesh.MeshContent;
import dev.conjugo.data.internal.mesh.Vtk;
import dev.conjugo.data.internal.numpy.Npy;
import dev.conjugo.data.internal.table.DecimalMark;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A LIBSVM, Matrix Market, .npy, .npz, CSV, Gmsh, OBJ or image file, which may be gzipped. Its
 * content tells the format.
 *
 * <pre>{@code
 * DataFile train = DataFile.of(Path.of("train.libsvm"));
 * objective.with("A", train.matrix()).with("y", train.vector("label"));
 * }</pre>
 *
 * <p>A part is read when it is first asked for, and then kept: asking again gives the same array. A
 * LIBSVM file's matrix and labels are read together. A file that is missing, malformed or cut short
 * throws an {@link IllegalArgumentException} that names the file, the line and the cause.
 */
public final class DataFile {
  /**
   * What to {@link #read}.
   *
   * @param part as {@link #matrix(String)} takes it, or null for the file's obvious content
   * @param name what a formula calls it, or null. Where no part is given, a column or array of this
   *     name is the obvious one
   * @param allowsInfinity whether a table or a NumPy array may hold inf and -inf, as bounds may
   */
  public record Request(@Nullable String part, @Nullable String name, boolean allowsInfinity) {

    /** For finite numbers alone. */
    public Request(@Nullable String part, @Nullable String name) {
      this(part, name, false);
    }
  }

  /** Numbers that were read. */
  public static final class Part {
    private final Values values;

    private final @Nullable Mesh mesh;

    private Part(Values values, @Nullable Mesh mesh) {
      this.mesh = mesh;
      this.values = values;
    }

    /** As a matrix. A plain array gives one column. */
    public Matrix matrix() {
      return values.matrix();
    }

    /** As a vector, row by row. A sparse matrix must be one row or one column. */
    public double[] vector() {
      return values.array();
    }

    /** The extent of each index, which a NumPy array may have any number of. */
    public int[] shape() {
      return values.shape();
    }

    /** Of categories, the text that each number from 1 stands for, sorted; else empty. */
    public List<String> labels() {
      return values.labels();
    }

    /** Whether they are the pixels of an image, by row, column and perhaps colour. */
    public boolean isImage() {
      return values.isImage();
    }

    /** Whether the file holds them as a sparse matrix. */
    public boolean isSparse() {
      return values.isSparse();
    }

    /** The mesh that they are a part of, if the file is one. */
    public Optional<Mesh> mesh() {
      return Optional.ofNullable(mesh);
    }

    /** For people, such as "4 values from data.csv, column 'y', lines 2 to 5". */
    @Override
    public String toString() {
      return values.toString();
    }
  }

  private final Path file;
  private final @Nullable DecimalMark mark;
  private final Map<Selection, Values> parts = new HashMap<>();

  private final LongConsumer bytesRead;
  private @Nullable MeshContent content;
  private @Nullable Mesh mesh;

  private DataFile(Path file, @Nullable DecimalMark mark, LongConsumer bytesRead) {
    this.bytesRead = bytesRead;
    this.file = Objects.requireNonNull(file, "file");
    this.mark = mark;
  }

  /** The file at this path. Nothing is read yet, and nothing is ever left open. */
  public static DataFile of(Path file) {
    return new DataFile(file, null, bytes -> {});
  }

  /** The same for a table that leaves its decimal mark in doubt: '.' or ','. */
  public static DataFile of(Path file, char decimalMark) {
    if (decimalMark != '.' && decimalMark != ',') {
      throw new IllegalArgumentException(
          "A decimal mark is '.' or ',', not '" + decimalMark + "'.");
    }
    return new DataFile(
        file, decimalMark == '.' ? DecimalMark.POINT : DecimalMark.COMMA, bytes -> {});
  }

  /** The text of a formula file, in any encoding that a table may have. */
  public static String readFormula(Path file) {
    return Streams.readText(file);
  }

  /** Writes a vector in NumPy's .npy format, and leaves the stream open. */
  public static void writeNpy(double[] vector, OutputStream out) throws IOException {
    Npy.write(vector, List.of(vector.length), out);
  }

  /**
   * Writes each unknown under its name and shape in NumPy's .npz format, and leaves the stream
   * open.
   */
  public static void writeNpz(Result result, OutputStream out) throws IOException {
    writeNpz(result.unknowns(), result.x(), Map.of(), out);
  }

  /** The same for any point, with the labels of each array of categories under NAME.labels. */
  public static void writeNpz(
      List<Unknown> unknowns, double[] x, Map<String, List<String>> labels, OutputStream out)
      throws IOException {
    var zip = new ZipOutputStream(out);
    // Doubles hardly shrink.
    zip.setLevel(Deflater.NO_COMPRESSION);
    for (Unknown unknown : unknowns) {
      zip.putNextEntry(new ZipEntry(unknown.name() + ".npy"));
      Npy.write(
          unknown.size() == x.length
              ? x
              : Arrays.copyOfRange(x, unknown.offset(), unknown.offset() + unknown.size()),
          unknown.shape(),
          zip);
    }
    for (Map.Entry<String, List<String>> categories : labels.entrySet()) {
      zip.putNextEntry(new ZipEntry(categories.getKey() + ".labels.npy"));
      Npy.write(categories.getValue(), zip);
    }
    zip.finish();
  }

  /** Writes an array of this shape in NumPy's .npy format, and leaves the stream open. */
  public static void writeNpy(double[] values, List<Integer> shape, OutputStream out)
      throws IOException {
    Npy.write(values, shape, out);
  }

  /**
   * Writes the largest unknown as a PNG image of 8 bits, in which 0 and below is black, and 1 and
   * above white. It leaves the stream open.
   *
   * @throws IllegalArgumentException unless that has two indices, or a third for 3 colours
   */
  public static void writePng(List<Unknown> unknowns, double[] x, OutputStream out)
      throws IOException {
    Images.write(Collections.max(unknowns, Comparator.comparingInt(Unknown::size)), x, out);
  }

  /**
   * Writes the unknowns in VTK's .vti format, on the grid of the largest, and leaves the stream
   * open.
   *
   * @throws IllegalArgumentException if that is no grid of 1 to 3 dimensions
   */
  public static void writeVti(List<Unknown> unknowns, double[] x, OutputStream out)
      throws IOException {
    Vtk.write(unknowns, x, out);
  }

  /**
   * The file's mesh. Its parts are {@code points}, the name of a shape such as {@code triangles},
   * and the name of a group.
   */
  public Mesh mesh() {
    return part("points").mesh().orElseThrow(() -> new FileException(file, "it is not a mesh"));
  }

  /** The same file, which tells a listener how many of its bytes have been read so far. */
  public DataFile reporting(LongConsumer bytesRead) {
    return new DataFile(file, mark, Objects.requireNonNull(bytesRead, "bytesRead"));
  }

  /** The file's matrix, or every cell of a table. A plain array gives one column. */
  public Matrix matrix() {
    return matrix(Selection.WHOLE);
  }

  /**
   * A range of a table's columns, such as {@code 2..31}, a list such as {@code age,price}, or any
   * part that a vector can be.
   */
  public Matrix matrix(String part) {
    return part(Objects.requireNonNull(part, "part")).matrix();
  }

  /** The file's only row, column or array. A dense matrix is given row by row. */
  public double[] vector() {
    return part(null).vector();
  }

  /**
   * A table's column, by name or by number from 1; an array of an .npz file, by name; or {@code
   * label}, for a LIBSVM file's labels as they are written.
   */
  public double[] vector(String part) {
    return part(Objects.requireNonNull(part, "part")).vector();
  }

  /**
   * Several parts, in the order asked for. They are read in one pass, so the file may be a pipe.
   */
  public List<Part> read(List<Request> requests) {
    return read(requests, List.of());
  }

  /**
   * The same, followed by some columns of text or ids. Those become whole numbers from 1, in the
   * order of their {@link Part#labels}.
   */
  public synchronized List<Part> read(List<Request> requests, List<Request> categories) {
    List<Selection> wanted =
        Stream.concat(
                requests.stream()
                    .map(one -> new Selection(one.part(), one.name(), one.allowsInfinity(), false)),
                categories.stream().map(one -> new Selection(one.part(), one.name(), false, true)))
            .toList();
    List<Selection> unread =
        wanted.stream().filter(one -> !parts.containsKey(one)).distinct().toList();
    MeshContent known = content;
    if (known != null) {
      unread.forEach(one -> parts.put(one, known.select(one)));
    } else if (!unread.isEmpty()) {
      Formats.read(file, unread, mark, bytesRead, this::keep).forEach(parts::putIfAbsent);
    }
    return wanted.stream()
        .map(
            one ->
                new Part(
                    Objects.requireNonNull(
                        parts.computeIfPresent(
                            one,
                            (key, values) -> key.asCategories() ? values.asCategories() : values)),
                    mesh))
        .toList();
  }

  @Override
  public String toString() {
    return file.toString();
  }

  private void keep(MeshContent read) {
    content = read;
    mesh = new Mesh(read);
  }

  private Part part(@Nullable String part) {
    return read(List.of(new Request(part, null))).get(0);
  }
}
