package dev.conjugo.compare;

import dev.conjugo.Observer;
import dev.conjugo.Progress;
import dev.conjugo.Result;
import dev.conjugo.compare.internal.page.Chart;
import dev.conjugo.compare.internal.page.Chart.Axis;
import dev.conjugo.compare.internal.page.Chart.Scale;
import dev.conjugo.compare.internal.page.Drawing;
import dev.conjugo.compare.internal.page.Page;
import dev.conjugo.compare.internal.report.MeshFigures;
import dev.conjugo.compare.internal.report.SolutionFigures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Observes one solve, in bounded memory, and draws its convergence. Give it to {@link
 * dev.conjugo.Minimizer.Builder#observer}, solve, and then {@link #write} it. Not thread-safe.
 */
public final class ConvergencePage implements Observer {
  private static final int MOST_POINTS = 4000;

  private record Point(long iteration, long evaluations, double f, double gradientNorm) {}

  private final List<Point> kept = new ArrayList<>();
  private @Nullable Point last;
  private MeshFigures mesh = new MeshFigures(new double[0], new int[0]);
  private long seen;
  private long stride = 1;

  /** A page with no iterates yet. */
  public ConvergencePage() {}

  /** Notes one iterate. Of a long run, evenly spaced ones and the last are kept. */
  @Override
  public void observe(Progress at) {
    last = new Point(at.iteration(), at.evaluations(), at.f(), at.gradientNorm());
    if (seen++ % stride == 0) {
      kept.add(last);
    }
    if (kept.size() == MOST_POINTS) {
      for (int k = 0; k < MOST_POINTS / 2; k++) {
        kept.set(k, kept.get(2 * k));
      }
      kept.subList(MOST_POINTS / 2, MOST_POINTS).clear();
      stride *= 2;
    }
  }

  /**
   * Has each unknown with a row for each node drawn on a surface.
   *
   * @param points three coordinates for each node
   * @param triangles three nodes for each, counted from 0
   */
  public void drawOn(double[] points, int[] triangles) {
    mesh = new MeshFigures(points, triangles);
  }

  /**
   * Writes one self-contained HTML page.
   *
   * @param details what to list above the figures, in order: the formula, method, verdict and so on
   * @param tolerance drawn as a rule across the gradient's figure
   */
  public void write(Path file, String title, Map<String, String> details, double tolerance)
      throws IOException {
    page(title, details, tolerance).write(file);
  }

  /**
   * The same page, which also draws the result's unknowns: a curve for a vector, a heat map for a
   * grid.
   */
  public void write(
      Path file, String title, Map<String, String> details, double tolerance, Result result)
      throws IOException {
    Page page = page(title, details, tolerance);
    List<Drawing> drawings = mesh.of(result.unknowns(), result.x());
    List<Chart> figures =
        SolutionFigures.of(
            result.unknowns().stream().filter(unknown -> !mesh.takes(unknown)).toList(),
            result.x());
    if (!drawings.isEmpty() || !figures.isEmpty()) {
      page.heading("Solution");
    }
    drawings.forEach(page::drawing);
    figures.forEach(page::chart);
    page.write(file);
  }

  private Page page(String title, Map<String, String> details, double tolerance) {
    List<Point> points = new ArrayList<>(kept);
    if (last != null && !last.equals(points.get(points.size() - 1))) {
      points.add(last);
    }
    double lowest =
        points.stream().mapToDouble(Point::f).filter(Double::isFinite).min().orElse(Double.NaN);
    Axis iteration = new Axis("Iteration", Scale.COUNT);
    Axis gradient = new Axis("Gradient norm", Scale.LOG10);
    double[] iterations = column(points, Point::iteration);
    double[] norms = column(points, Point::gradientNorm);

    Page page = new Page(title).facts(details).heading("Convergence");
    if (stride > 1) {
      page.paragraph("The figures show one iterate in " + stride + ", and the last.");
    }
    return page.chart(
            Chart.lines("The gradient norm at each iterate.", iteration, gradient)
                .line("gradient norm", iterations, norms)
                .level("tolerance", tolerance))
        .chart(
            Chart.lines(
                    "The value above the lowest one reached.",
                    iteration,
                    new Axis("f − lowest f", Scale.LOG10))
                .line("f − lowest f", iterations, column(points, point -> point.f() - lowest)))
        .chart(
            Chart.lines(
                    "The gradient norm against the evaluations of f and its gradient.",
                    new Axis("Evaluations", Scale.COUNT),
                    gradient)
                .line("gradient norm", column(points, Point::evaluations), norms)
                .level("tolerance", tolerance));
  }

  private static double[] column(List<Point> points, ToDoubleFunction<Point> value) {
    return points.stream().mapToDouble(value).toArray();
  }
}
