package dev.conjugo.compare.internal.report;

import dev.conjugo.compare.internal.campaign.Signatures;
import dev.conjugo.compare.internal.page.Chart;
import dev.conjugo.compare.internal.page.Chart.Axis;
import dev.conjugo.compare.internal.page.Chart.Scale;
import dev.conjugo.compare.internal.page.Page;
import dev.conjugo.compare.internal.page.Table;
import dev.conjugo.compare.internal.page.Table.Cell;
import dev.conjugo.compare.internal.results.Instance;
import dev.conjugo.compare.internal.results.Measurement;
import dev.conjugo.compare.internal.results.ResultRow;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** The tables and figures of a campaign. */
public final class Report {
  private Report() {}

  /**
   * The whole page.
   *
   * @param published tables that set these results beside a paper's; may be empty
   */
  public static Page page(String title, List<ResultRow> rows, List<Table> published) {
    RunMatrix matrix = RunMatrix.of(rows.stream().map(ResultRow::run).toList());
    Page page = new Page(title).facts(settings(rows));
    page.heading("Solve rates").table(summary(matrix));
    page.heading("Performance profiles")
        .paragraph(
            "After Dolan and Moré (2002), a curve gives the share of the "
                + matrix.rows().size()
                + " problems that a method solves at no more than τ times the cost of the best"
                + " method for that problem. Its left end is how often the method is best, and its"
                + " right end how often it succeeds.");
    for (Cost cost : Cost.values()) {
      page.chart(profile(matrix, cost));
    }
    if (!published.isEmpty()) {
      page.heading("Beside the paper");
      published.forEach(page::table);
    }
    if (matrix.methods().size() > 1) {
      page.heading("Pairwise counts").table(pairs(matrix));
    }
    page.heading("All runs").table(runs(matrix));
    return addConstraints(page, rows);
  }

  private static Page addConstraints(Page page, List<ResultRow> rows) {
    List<List<Object>> constrained =
        rows.stream()
            .filter(row -> !Signatures.constraints(row.start()).isEmpty())
            .map(
                row ->
                    List.<Object>of(
                        row.run().instance().problem(),
                        row.run().instance().n(),
                        Signatures.constraints(row.start())))
            .distinct()
            .toList();
    if (constrained.isEmpty()) {
      return page;
    }
    Table table =
        new Table(
            "On these problems f includes any penalty, and the stop test is on the subgradient of"
                + " least norm.",
            List.of("problem", "n", "bounds and L1 weights"));
    constrained.forEach(table::row);
    return page.heading("Bounds and penalties").table(table);
  }

  public static Table summary(RunMatrix matrix) {
    Table table =
        new Table(
            "Problems solved, of %d. Costs are geometric means over the %d that every method solved."
                .formatted(matrix.rows().size(), matrix.solvedByAll().size()),
            List.of(
                "method",
                "solved",
                "rate",
                "iterations",
                "evaluations",
                "ms",
                "fewest iterations",
                "fewest evaluations",
                "fastest"));
    for (int m = 0; m < matrix.methods().size(); m++) {
      table.row(
          List.of(
              matrix.methods().get(m),
              matrix.solved(m),
              percent(matrix.solved(m), matrix.rows().size()),
              figure(matrix.mean(m, Cost.ITERATIONS)),
              figure(matrix.mean(m, Cost.EVALUATIONS)),
              figure(1e3 * matrix.mean(m, Cost.TIME)),
              matrix.best(m, Cost.ITERATIONS),
              matrix.best(m, Cost.EVALUATIONS),
              matrix.best(m, Cost.TIME)));
    }
    return table;
  }

  public static String percent(int part, int whole) {
    return whole == 0 ? "-" : String.format(Locale.ROOT, "%.1f%%", 100.0 * part / whole);
  }

  /** Three significant digits, or all that stand before the point. */
  public static String figure(double value) {
    if (!Double.isFinite(value)) {
      return "-";
    }
    return value >= 100
        ? Long.toString(Math.round(value))
        : new BigDecimal(value).round(new MathContext(3)).toPlainString();
  }

  private static Map<String, String> settings(List<ResultRow> rows) {
    Map<String, String> facts = new LinkedHashMap<>();
    facts.put("Every run", rows.get(0).settings());
    facts.put("Times", "wall time after an untimed warm-up, the least among a run's repeats");
    for (ResultRow row : rows) {
      facts.putIfAbsent("Method " + row.run().method(), Signatures.words(row.algorithm()));
    }
    return facts;
  }

  private static Chart profile(RunMatrix matrix, Cost cost) {
    List<double[]> ratios =
        IntStream.range(0, matrix.methods().size()).mapToObj(m -> matrix.ratios(m, cost)).toList();
    double worst = ratios.stream().flatMapToDouble(Arrays::stream).max().orElse(1);
    // Past the last step, so that every curve ends at its solve rate.
    double end = Math.scalb(2.0, Math.getExponent(worst));
    Chart chart =
        Chart.steps(
            "Performance profile by " + cost.label() + ".",
            new Axis("τ, ratio to the best (" + cost.label() + ")", Scale.LOG2),
            new Axis("Share of problems", Scale.SHARE));
    for (int m = 0; m < ratios.size(); m++) {
      double[] own = ratios.get(m);
      double[] taus =
          Arrays.stream(new double[][] {{1}, own, {end}})
              .flatMapToDouble(Arrays::stream)
              .distinct()
              .toArray();
      double[] shares = new double[taus.length];
      int within = 0;
      for (int k = 0; k < taus.length; k++) {
        while (within < own.length && own[within] <= taus[k]) {
          within++;
        }
        shares[k] = (double) within / matrix.rows().size();
      }
      chart.line(matrix.methods().get(m), taus, shares);
    }
    return chart;
  }

  private static Table pairs(RunMatrix matrix) {
    Table table =
        new Table(
            "Problems on which the first method is better / worse / equal, among those where the"
                + " two final values agree to 0.001 (Andrei, 2009). A failed run loses to a solved"
                + " one; times within 5% are equal.",
            List.of("methods", "values agree", "iterations", "evaluations", "time"));
    List<String> methods = matrix.methods();
    for (int a = 0; a < methods.size(); a++) {
      for (int b = a + 1; b < methods.size(); b++) {
        RunMatrix.Wins iterations = matrix.wins(a, b, Cost.ITERATIONS);
        table.row(
            List.of(
                methods.get(a) + " against " + methods.get(b),
                iterations.total(),
                iterations,
                matrix.wins(a, b, Cost.EVALUATIONS),
                matrix.wins(a, b, Cost.TIME)));
      }
    }
    return table;
  }

  private static Table runs(RunMatrix matrix) {
    List<String> header = new ArrayList<>(List.of("problem", "n", "lowest f"));
    header.addAll(matrix.methods());
    Table table =
        new Table(
            "Iterations / evaluations / milliseconds, or why the run failed. Bold marks the fewest"
                + " evaluations, and * a final value at least 0.001 above the lowest.",
            header);
    for (List<Measurement> row : matrix.rows()) {
      double lowest =
          row.stream()
              .mapToDouble(Measurement::f)
              .filter(f -> !Double.isNaN(f))
              .min()
              .orElse(Double.NaN);
      Instance instance = row.get(0).instance();
      List<Object> cells = new ArrayList<>(List.of(instance.problem(), instance.n()));
      cells.add(String.format(Locale.ROOT, "%.6g", lowest));
      double fewest = RunMatrix.least(row, Cost.EVALUATIONS);
      row.forEach(run -> cells.add(cell(run, lowest, fewest)));
      table.row(cells);
    }
    return table;
  }

  private static Cell cell(Measurement run, double lowest, double fewest) {
    if (!run.solved()) {
      return Cell.of(run.status());
    }
    String costs =
        run.iterations() + " / " + run.evaluations() + " / " + figure(1e3 * run.seconds());
    return new Cell(
        run.f() - lowest < RunMatrix.AGREEMENT ? costs : "* " + costs,
        Cost.EVALUATIONS.of(run) == fewest);
  }
}
