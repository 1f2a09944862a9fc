package dev.conjugo.data;

import dev.conjugo.Unknown;
import dev.conjugo.data.internal.mesh.MeshContent;
import dev.conjugo.data.internal.mesh.Surface;
import dev.conjugo.data.internal.mesh.Vtk;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** The mesh of a Gmsh or OBJ {@link DataFile}, for showing a solution on it. */
public final class Mesh {
  private final MeshContent content;

  Mesh(MeshContent content) {
    this.content = content;
  }

  /** Three coordinates for each node. The array is not a copy. */
  public double[] points() {
    return content.points();
  }

  /** The triangles of a surface, or of a solid's boundary: three nodes for each, counted from 0. */
  public int[] surface() {
    return Surface.of(content);
  }

  /**
   * Writes it in VTK's .vtu format, with each unknown that has a row for each node or each element
   * as data there. It leaves the stream open.
   *
   * @throws IllegalArgumentException if there is no such unknown
   */
  public void writeVtu(List<Unknown> unknowns, double[] x, OutputStream out) throws IOException {
    Vtk.write(content, unknowns, x, out);
  }
}
