package dev.conjugo.data.internal.mesh;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * The shapes of elements. Gmsh and VTK list their corners in one order, ahead of any further nodes.
 */
public enum Shape {
  VERTICES(0, 1, 1, ""),
  LINES(1, 2, 3, ""),
  TRIANGLES(2, 3, 5, "012"),
  QUADRILATERALS(2, 4, 9, "0123"),
  TETRAHEDRA(3, 4, 10, "021 013 032 123"),
  HEXAHEDRA(3, 8, 12, "0321 4567 0154 1265 2376 3047"),
  PRISMS(3, 6, 13, "021 345 0143 1254 2035"),
  PYRAMIDS(3, 5, 14, "0321 014 124 234 304");

  final int dimension;
  final int corners;
  final int vtkType;
  private final String faces;

  Shape(int dimension, int corners, int vtkType, String faces) {
    this.dimension = dimension;
    this.corners = corners;
    this.vtkType = vtkType;
    this.faces = faces;
  }

  String id() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The corners of each, anticlockwise from outside. */
  List<int[]> faces() {
    return Arrays.stream(faces.split(" ", 0))
        .filter(face -> !face.isEmpty())
        .map(face -> face.chars().map(digit -> digit - '0').toArray())
        .toList();
  }
}
