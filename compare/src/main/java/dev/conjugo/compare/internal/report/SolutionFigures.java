package dev.conjugo.compare.internal.report;

import dev.conjugo.Unknown;
import dev.conjugo.compare.internal.page.Chart;
import dev.conjugo.compare.internal.page.Chart.Axis;
import dev.conjugo.compare.internal.page.Chart.Scale;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Draws a solve's unknowns: a curve for a vector, and a heat map for a grid. */
public final class SolutionFigures {
  private static final int MOST_POINTS = 2000;
  private static final int MOST_CELLS_A_SIDE = 100;
  private static final int MOST_FIGURES = 12;

  /** Of an array of higher rank that has more planes, the middle one is drawn. */
  private static final int MOST_PLANES = 4;

  private SolutionFigures() {}

  public static List<Chart> of(List<Unknown> unknowns, double[] x) {
    return unknowns.stream()
        .filter(unknown -> unknown.size() > 1)
        .flatMap(
            unknown ->
                unknown.shape().size() == 1 ? Stream.of(curve(unknown, x)) : planes(unknown, x))
        .limit(MOST_FIGURES)
        .toList();
  }

  private static Chart curve(Unknown unknown, double[] x) {
    int[] shown = spread(unknown.size(), MOST_POINTS);
    return Chart.lines(
            unknown.name() + sampled(shown.length < unknown.size()),
            new Axis("Index", Scale.COUNT),
            new Axis(unknown.name(), Scale.LINEAR))
        .line(
            unknown.name(),
            IntStream.of(shown).mapToDouble(k -> k + 1).toArray(),
            IntStream.of(shown).mapToDouble(k -> x[unknown.offset() + k]).toArray());
  }

  private static Stream<Chart> planes(Unknown unknown, double[] x) {
    int height = unknown.shape().get(unknown.shape().size() - 2);
    int width = unknown.shape().get(unknown.shape().size() - 1);
    int count = unknown.size() / (height * width);
    int[] rows = spread(height, MOST_CELLS_A_SIDE);
    int[] columns = spread(width, MOST_CELLS_A_SIDE);
    return (count <= MOST_PLANES ? IntStream.range(0, count) : IntStream.of(count / 2))
        .mapToObj(
            plane -> {
              int first = unknown.offset() + plane * height * width;
              String which = count == 1 ? "" : ", plane " + (plane + 1) + " of " + count;
              return Chart.heatMap(
                  unknown.name() + which + sampled(rows.length < height || columns.length < width),
                  IntStream.of(rows).map(row -> row + 1).toArray(),
                  IntStream.of(columns).map(column -> column + 1).toArray(),
                  IntStream.of(rows)
                      .flatMap(
                          row -> IntStream.of(columns).map(column -> first + row * width + column))
                      .mapToDouble(k -> x[k])
                      .toArray());
            });
  }

  /** Evenly spaced indices from 0, with the first and the last. */
  private static int[] spread(int length, int most) {
    int count = Math.min(length, most);
    return IntStream.range(0, count)
        .map(k -> (int) (k * (length - 1L) / Math.max(1, count - 1)))
        .toArray();
  }

  private static String sampled(boolean thinned) {
    return thinned ? ", at evenly spaced entries." : ".";
  }
}
