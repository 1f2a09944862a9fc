package dev.conjugo.compare.internal.report;

import dev.conjugo.Unknown;
import dev.conjugo.compare.internal.page.Drawing;
import dev.conjugo.internal.Text;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Draws unknowns on a surface: a scalar as its colour, and a vector as its new shape. */
public final class MeshFigures {
  private static final int MOST_FIGURES = 6;
  private static final int MOST_TRIANGLES = 30_000;

  /** A displacement below this share of the mesh's size is drawn at about that share. */
  private static final double VISIBLE = 0.05;

  private final double[] points;
  private final int[] triangles;
  private final int nodes;

  public MeshFigures(double[] points, int[] triangles) {
    nodes = points.length / 3;
    if (points.length % 3 != 0
        || triangles.length % 3 != 0
        || Arrays.stream(triangles).anyMatch(node -> node < 0 || node >= points.length / 3)) {
      throw new IllegalArgumentException(
          "A surface needs three coordinates for each node, and three of those nodes for each triangle.");
    }
    this.points = points;
    this.triangles = triangles;
  }

  /** Whether it has one to three numbers for each node, along one index or two. */
  public boolean takes(Unknown unknown) {
    List<Integer> shape = unknown.shape();
    return triangles.length > 0
        && unknown.size() > 0
        && unknown.size() <= 3 * nodes
        && (shape.size() == 1
            ? unknown.size() % nodes == 0
            : shape.size() == 2 && shape.contains(nodes));
  }

  public List<Drawing> of(List<Unknown> unknowns, double[] x) {
    return unknowns.stream()
        .filter(this::takes)
        .limit(MOST_FIGURES)
        .map(unknown -> drawing(unknown, x))
        .toList();
  }

  private Drawing drawing(Unknown unknown, double[] x) {
    int components = unknown.size() / nodes;
    if (components == 1) {
      return drawing(
          unknown.name() + " on the mesh.",
          points,
          Arrays.copyOfRange(x, unknown.offset(), unknown.offset() + nodes));
    }
    boolean last = unknown.shape().size() == 1 || unknown.shape().get(0) == nodes;
    double[] u =
        each(
            k ->
                k % 3 == components
                    ? 0
                    : x[
                        unknown.offset()
                            + (last ? k / 3 * components + k % 3 : k % 3 * nodes + k / 3)]);
    if (components == 2 && extent(2) > 0) {
      return drawing(
          "The mesh at the positions " + unknown.name() + ", coloured by its own z.",
          u,
          IntStream.range(0, nodes).mapToDouble(node -> points[3 * node + 2]).toArray());
    }
    if (distortion(u) < distortion(each(k -> points[k] + u[k]))) {
      return drawing(
          "The mesh at the positions " + unknown.name() + ", coloured by the distance moved.",
          u,
          lengths(each(k -> u[k] - points[k])));
    }
    double[] moved = lengths(u);
    double wanted = VISIBLE * size() / Arrays.stream(moved).max().orElseThrow();
    double factor =
        wanted > 1 && Double.isFinite(wanted)
            ? new BigDecimal(2 * wanted, new MathContext(1)).doubleValue()
            : 1;
    String times = factor == 1 ? "" : Text.exact(factor) + " times ";
    return drawing(
        "The mesh moved by %s%s, and coloured by the length of %s."
            .formatted(times, unknown.name(), unknown.name()),
        each(k -> points[k] + factor * u[k]),
        moved);
  }

  private Drawing drawing(String caption, double[] shape, double[] values) {
    int[] shown = triangles;
    for (double side = size() / 256; shown.length > 3 * MOST_TRIANGLES; side *= 1.4) {
      shown = clustered(side);
    }
    return new Drawing(
        caption + (shown.length < triangles.length ? " Near nodes are drawn as one." : ""),
        shape,
        shown,
        values);
  }

  /** With the nodes in each cube of this side replaced by the first of them. */
  private int[] clustered(double side) {
    var firsts = new HashMap<List<Long>, Integer>();
    int[] joined =
        Arrays.stream(triangles)
            .map(
                node ->
                    firsts.computeIfAbsent(
                        IntStream.range(0, 3)
                            .mapToObj(axis -> Math.round(points[3 * node + axis] / side))
                            .toList(),
                        unused -> node))
            .toArray();
    return IntStream.range(0, joined.length / 3)
        .mapToObj(
            k ->
                Stream.of(joined[3 * k], joined[3 * k + 1], joined[3 * k + 2])
                    .distinct()
                    .sorted()
                    .toList())
        .filter(corners -> corners.size() == 3)
        .distinct()
        .flatMap(List::stream)
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /**
   * How far the lengths of edges are from the mesh's own. It tells positions from displacements.
   */
  private double distortion(double[] shape) {
    return IntStream.range(0, triangles.length / 3)
        .filter(k -> edge(points, k) > 0)
        .mapToDouble(k -> Math.min(10, Math.abs(Math.log(edge(shape, k) / edge(points, k)))))
        .sum();
  }

  private double edge(double[] shape, int triangle) {
    return length(
        axis ->
            shape[3 * triangles[3 * triangle] + axis]
                - shape[3 * triangles[3 * triangle + 1] + axis]);
  }

  private double[] lengths(double[] vectors) {
    return IntStream.range(0, nodes)
        .mapToDouble(node -> length(axis -> vectors[3 * node + axis]))
        .toArray();
  }

  private double size() {
    return length(this::extent);
  }

  private double extent(int axis) {
    DoubleSummaryStatistics ends =
        IntStream.range(0, nodes).mapToDouble(node -> points[3 * node + axis]).summaryStatistics();
    return ends.getMax() - ends.getMin();
  }

  private static double length(IntToDoubleFunction vector) {
    return Math.hypot(
        Math.hypot(vector.applyAsDouble(0), vector.applyAsDouble(1)), vector.applyAsDouble(2));
  }

  private double[] each(IntToDoubleFunction entry) {
    return IntStream.range(0, points.length).mapToDouble(entry).toArray();
  }
}
