package dev.conjugo.compare.internal.page;

import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Coloured triangles in space, with a scale of the colours, as SVG. It holds no text but numbers.
 */
public final class Drawing {
  private static final int WIDTH = 540;
  private static final int HEIGHT = 380;
  private static final int MARGIN = 10;
  private static final int LEGEND = 100;

  /** A coordinate is written as a whole number of these parts of a pixel. */
  private static final int PARTS = 8;

  /** Those of the heat maps, from low to high. */
  private static final int[] COLOURS = {0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725};

  /**
   * The right, the top and the front of the picture: for a body, where z is up, and for a plane.
   */
  private static final double[][] OBLIQUE = {
    {0.866, 0.5, 0}, {-0.211, 0.366, 0.906}, {0.453, -0.785, 0.423}
  };

  private static final double[][] FROM_ABOVE = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

  private final String caption;
  private final double[][] seen = new double[3][];
  private final int[] triangles;
  private final double[] values;
  private final DoubleSummaryStatistics range;

  /** Takes three coordinates and a value for each node, and three nodes for each triangle. */
  public Drawing(String caption, double[] points, int[] triangles, double[] values) {
    this.caption = caption;
    this.triangles = triangles;
    this.values = values;
    range = Arrays.stream(values).summaryStatistics();
    boolean flat =
        IntStream.range(0, values.length).allMatch(node -> points[3 * node + 2] == points[2]);
    Arrays.setAll(
        seen,
        axis -> {
          double[] along = (flat ? FROM_ABOVE : OBLIQUE)[axis];
          return IntStream.range(0, values.length)
              .mapToDouble(
                  node ->
                      along[0] * points[3 * node]
                          + along[1] * points[3 * node + 1]
                          + along[2] * points[3 * node + 2])
              .toArray();
        });
    fit();
  }

  String caption() {
    return caption;
  }

  private void fit() {
    DoubleSummaryStatistics across =
        Arrays.stream(triangles).mapToDouble(node -> seen[0][node]).summaryStatistics();
    DoubleSummaryStatistics up =
        Arrays.stream(triangles).mapToDouble(node -> seen[1][node]).summaryStatistics();
    double scale =
        PARTS
            * Math.min(
                (WIDTH - LEGEND - 2 * MARGIN) / (across.getMax() - across.getMin()),
                (HEIGHT - 2 * MARGIN) / (up.getMax() - up.getMin()));
    Arrays.setAll(
        seen[0],
        node ->
            PARTS * (WIDTH - LEGEND) / 2.0
                + scale * (seen[0][node] - (across.getMin() + across.getMax()) / 2));
    Arrays.setAll(
        seen[1],
        node -> PARTS * HEIGHT / 2.0 - scale * (seen[1][node] - (up.getMin() + up.getMax()) / 2));
    Arrays.setAll(seen[2], node -> scale * seen[2][node]);
  }

  /** The farthest triangle comes first, so that nearer ones cover it. */
  String svg() {
    var svg = new StringBuilder();
    svg.append(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" viewBox=\"0 0 %s %s\">\n"
            .formatted(WIDTH, HEIGHT));
    svg.append(
        "<g transform=\"scale(%s)\" stroke=\"#000\" stroke-opacity=\"0.2\" stroke-linejoin=\"round\">\n"
            .formatted(1.0 / PARTS));
    IntStream.range(0, triangles.length / 3)
        .boxed()
        .sorted(Comparator.comparingDouble(triangle -> mean(seen[2], triangle)))
        .forEach(triangle -> add(triangle, svg));
    svg.append("</g>\n");
    int steps = 50;
    for (int step = 0, left = WIDTH - LEGEND + MARGIN; step <= steps; step++) {
      double share = (double) step / steps;
      int top = HEIGHT - 65 - 5 * step;
      svg.append(
          "<path d=\"M%s %sh16v5.5h-16z\" fill=\"%s\"/>\n".formatted(left, top, colour(share, 1)));
      if (step % (steps / 2) == 0) {
        svg.append(
            String.format(
                Locale.ROOT,
                "<text x=\"%d\" y=\"%d\" font-size=\"14\">%.3g</text>%n",
                left + 22,
                top + 7,
                range.getMin() + share * (range.getMax() - range.getMin())));
      }
    }
    return svg.append("</svg>").toString();
  }

  private void add(int triangle, StringBuilder svg) {
    svg.append("<path d=\"M");
    double[][] edges = new double[3][3];
    for (int corner = 0; corner < 3; corner++) {
      int node = triangles[3 * triangle + corner];
      svg.append(corner == 0 ? "" : " ")
          .append(Math.round(seen[0][node]))
          .append(' ')
          .append(Math.round(seen[1][node]));
      Arrays.setAll(edges[corner], axis -> seen[axis][node] - seen[axis][triangles[3 * triangle]]);
    }
    double[] normal = new double[3];
    Arrays.setAll(
        normal,
        k ->
            edges[1][(k + 1) % 3] * edges[2][(k + 2) % 3]
                - edges[1][(k + 2) % 3] * edges[2][(k + 1) % 3]);
    double facing =
        Math.abs(normal[2]) / Math.sqrt(Arrays.stream(normal).map(entry -> entry * entry).sum());
    double share = (mean(values, triangle) - range.getMin()) / (range.getMax() - range.getMin());
    svg.append("z\" fill=\"")
        .append(colour(share >= 0 ? Math.min(1, share) : 0, facing >= 0 ? 0.55 + 0.45 * facing : 1))
        .append("\"/>\n");
  }

  private double mean(double[] atNodes, int triangle) {
    return (atNodes[triangles[3 * triangle]]
            + atNodes[triangles[3 * triangle + 1]]
            + atNodes[triangles[3 * triangle + 2]])
        / 3;
  }

  private static String colour(double share, double light) {
    double place = share * (COLOURS.length - 1);
    int below = Math.min(COLOURS.length - 2, (int) place);
    long colour = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      double channel =
          (below + 1 - place) * ((COLOURS[below] >> shift) & 255)
              + (place - below) * ((COLOURS[below + 1] >> shift) & 255);
      colour |= Math.round(light * channel) << shift;
    }
    return "#%06x".formatted(colour);
  }
}
