package dev.conjugo.data.internal.mesh;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The faces of a mesh that can be seen, in triangles. */
public final class Surface {
  private static final int MOST_CORNERS = 4;

  private Surface() {}

  /** Three nodes for each, counted from 0. */
  public static int[] of(MeshContent mesh) {
    // A face within a solid is met twice. The two wait for each other at their lowest node.
    int[][] waiting = new int[mesh.nodes()][0];
    for (Cells cells : mesh.body()) {
      List<int[]> faces = cells.shape().faces();
      for (int at = 0; at < cells.nodes().length; at += cells.width()) {
        for (int[] corners : faces) {
          int[] face = new int[MOST_CORNERS];
          for (int k = 0; k < MOST_CORNERS; k++) {
            face[k] = cells.nodes()[at + corners[Math.min(k, corners.length - 1)]];
          }
          int lowest = Math.min(Math.min(face[0], face[1]), Math.min(face[2], face[3]));
          waiting[lowest] = meet(waiting[lowest], face, cells.shape().dimension == 3);
        }
      }
    }
    IntStream.Builder triangles = IntStream.builder();
    for (int[] faces : waiting) {
      for (int at = 0; at < faces.length; at += MOST_CORNERS) {
        for (int k = at + 2; k < at + MOST_CORNERS && faces[k] != faces[k - 1]; k++) {
          triangles.add(faces[at]).add(faces[k - 1]).add(faces[k]);
        }
      }
    }
    return triangles.build().toArray();
  }

  private static int[] meet(int[] faces, int[] face, boolean cancels) {
    for (int at = 0; cancels && at < faces.length; at += MOST_CORNERS) {
      if (has(faces, at, face[0]) && has(faces, at, face[1]) && has(faces, at, face[2])) {
        System.arraycopy(faces, faces.length - MOST_CORNERS, faces, at, MOST_CORNERS);
        return Arrays.copyOf(faces, faces.length - MOST_CORNERS);
      }
    }
    int[] more = Arrays.copyOf(faces, faces.length + MOST_CORNERS);
    System.arraycopy(face, 0, more, faces.length, MOST_CORNERS);
    return more;
  }

  private static boolean has(int[] faces, int at, int node) {
    return faces[at] == node
        || faces[at + 1] == node
        || faces[at + 2] == node
        || faces[at + 3] == node;
  }
}
