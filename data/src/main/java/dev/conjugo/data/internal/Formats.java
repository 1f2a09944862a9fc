package dev.conjugo.data.internal;

import static java.util.stream.Collectors.toMap;

import dev.conjugo.data.internal.array.Values;
import dev.conjugo.data.internal.image.Images;
import dev.conjugo.data.internal.input.Compression;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Selection;
import dev.conjugo.data.internal.input.Streams;
import dev.conjugo.data.internal.mesh.Gmsh;
import dev.conjugo.data.internal.mesh.MeshContent;
import dev.conjugo.data.internal.mesh.Obj;
import dev.conjugo.data.internal.numpy.Npy;
import dev.conjugo.data.internal.numpy.Npz;
import dev.conjugo.data.internal.table.DecimalMark;
import dev.conjugo.data.internal.table.TextTable;
import dev.conjugo.data.internal.text.Libsvm;
import dev.conjugo.data.internal.text.MatrixMarket;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells a file's format by its content, and hands it to that format's reader. */
public final class Formats {
  private static final int BUFFER = 1 << 16;

  /** How files of VTK, PLY, OFF and STL begin, or a vertex of OBJ. */
  private static final Pattern MESH =
      Pattern.compile(
          "\\A\\s*(# vtk DataFile|(<\\?xml.*\\s*)?<VTKFile|ply\\R|OFF\\R|solid.*\\s+facet)"
              + "|(?m)^v(\\h+[-+.\\deE]+){3}");

  private Formats() {}

  /**
   * The numbers of each of the distinct selections, finite unless it allows more, and of any other
   * part that came at no cost. The file is read once, so it may be a pipe.
   *
   * @param mark the decimal mark of tables, if the user has said
   * @param meshes is given the mesh, if the file is one
   */
  public static Map<Selection, Values> read(
      Path file,
      List<Selection> selections,
      @Nullable DecimalMark mark,
      LongConsumer bytesRead,
      Consumer<MeshContent> meshes) {
    try (InputStream raw = Streams.counted(Streams.open(file), bytesRead);
        InputStream in = Compression.unpacked(new BufferedInputStream(raw, BUFFER))) {
      if (Streams.startsWith(in, Npy.MAGIC)) {
        requireWhole(file, selections, "a .npy file is read whole, row by row");
        boolean allowsInfinity = selections.stream().allMatch(Selection::allowsInfinity);
        boolean asCategories = selections.stream().allMatch(Selection::asCategories);
        return each(
            selections,
            new Npy(in, file.toString())
                .values(new Selection(null, null, allowsInfinity, asCategories)));
      }
      if (Images.begins(in)) {
        return Images.read(in, file, selections);
      }
      if (Streams.startsWith(in, Npz.MAGIC)) {
        return Npz.read(in, file, selections);
      }
      String head = Streams.head(in);
      if (MatrixMarket.begins(head)) {
        requireWhole(file, selections, "a Matrix Market file holds one matrix");
        return each(selections, MatrixMarket.read(Streams.ascii(in), file));
      }
      if (Gmsh.begins(head) || Obj.begins(head, file, selections)) {
        MeshContent mesh =
            Gmsh.begins(head)
                ? Gmsh.read(Streams.ascii(in), file)
                : Obj.read(Streams.ascii(in), file);
        meshes.accept(mesh);
        return selections.stream().collect(toMap(selection -> selection, mesh::select));
      }
      if (Libsvm.begins(head, selections)) {
        return Libsvm.read(Streams.ascii(in), file, selections);
      }
      try {
        return TextTable.read(Streams.decode(in, file), file, selections, mark);
      } catch (FileException asTable) {
        throw ofMeshOr(asTable, head, file);
      }
    } catch (IOException e) {
      throw new FileException(file, e);
    }
  }

  /** A mesh fails as a table, for reasons that would mislead. */
  private static FileException ofMeshOr(FileException asTable, String head, Path file) {
    return MESH.matcher(head).find()
        ? new FileException(
            file,
            "it is a mesh, not a table. Meshes are read from Gmsh and OBJ files, by parts such as :points and :triangles. Gmsh or meshio converts others")
        : asTable;
  }

  private static void requireWhole(Path file, List<Selection> selections, String reason) {
    for (Selection selection : selections) {
      if (!selection.isWhole()) {
        throw new FileException(file, reason + "; leave out ':" + selection.part() + "'");
      }
    }
  }

  private static Map<Selection, Values> each(List<Selection> selections, Values values) {
    return selections.stream().collect(toMap(selection -> selection, selection -> values));
  }
}
