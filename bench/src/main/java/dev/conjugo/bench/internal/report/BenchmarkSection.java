package dev.conjugo.bench.internal.report;

import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.run.Case;
import dev.conjugo.bench.internal.run.CaseResult;
import dev.conjugo.bench.internal.run.CaseResult.Timed;
import dev.conjugo.bench.internal.run.Estimate;
import dev.conjugo.compare.internal.page.Chart;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** The results of one benchmark, as a table and a chart. */
final class BenchmarkSection {
  /** A column that is NaN where it does not apply. */
  private record Column(String title, ToDoubleBiFunction<Case, Timed> value) {}

  private final String benchmark;
  private final Map<Case, CaseResult> results;
  private final List<Case> cases;
  private final List<String> varying;

  /** Whether an operation is a whole solve, and not a number of like steps. */
  private final boolean whole;

  /**
   * @param results of all benchmarks, since some are the yardsticks of others
   */
  BenchmarkSection(String benchmark, Map<Case, CaseResult> results) {
    this.benchmark = benchmark;
    this.results = results;
    cases = results.keySet().stream().filter(one -> one.benchmark().equals(benchmark)).toList();
    varying =
        cases.get(0).parameters().keySet().stream()
            .filter(name -> cases.stream().map(one -> one.get(name)).distinct().count() > 1)
            .toList();
    whole = List.of("Solves", "PeerSolves", "L1Fits", "Cold").contains(cases.get(0).suite());
  }

  MarkdownTable table() {
    List<Column> columns =
        columns().stream()
            .filter(column -> cases.stream().anyMatch(one -> value(column, one) > 0))
            .toList();
    var header = new ArrayList<>(List.of(varying.isEmpty() ? "" : String.join(", ", varying)));
    header.add(whole ? "ms" : "ns/variable");
    columns.forEach(column -> header.add(column.title()));
    var table = new MarkdownTable(caption(), header.toArray(String[]::new));
    for (Case one : cases) {
      var cells = new ArrayList<>(List.of(label(one)));
      if (results.get(one) instanceof CaseResult.Missing missing) {
        cells.add(missing.label());
        cells.addAll(Collections.nCopies(columns.size(), ""));
      } else {
        Timed timed = timed(one);
        cells.add(time(timed) + (timed.cold() ? " (not warm)" : ""));
        columns.forEach(column -> cells.add(text(value(column, one))));
      }
      table.row(cells.toArray(String[]::new));
    }
    return table;
  }

  /** None for a single bar. */
  List<Chart> charts() {
    List<Case> shown = cases.stream().filter(one -> results.get(one) instanceof Timed).toList();
    if (shown.size() < 2) {
      return List.of();
    }
    boolean streams = timed(shown.get(0)).bytes() > 0;
    String unit =
        streams
            ? "GB/s (more is better)"
            : (whole ? "ms" : "ns a variable and iteration") + " (less is better)";
    ToDoubleFunction<Timed> height =
        streams ? Timed::gigabytesPerSecond : timed -> time(timed).value();
    return List.of(
        Chart.bars(caption(), shown.stream().map(this::label).toList(), unit)
            .bar(benchmark, shown.stream().map(this::timed).mapToDouble(height).toArray()));
  }

  private Estimate time(Timed timed) {
    return whole ? timed.millis() : timed.nanosPerVariable();
  }

  private List<Column> columns() {
    var iterations = new Column("Iterations", (one, timed) -> timed.steps());
    if (whole) {
      return List.of(
          new Column("ms in the solve", (one, timed) -> 1e3 * timed.solveSeconds().value()),
          iterations,
          new Column("Evaluations", (one, timed) -> timed.evaluations()));
    }
    if (benchmark.contains("Iterations")) {
      return List.of(
          iterations,
          new Column("Evaluations each", (one, timed) -> timed.evaluationsPerIteration()),
          new Column("axpy passes", (one, timed) -> timed.nanosPerVariable().value() / axpy(one)),
          new Column(
              "Bytes allocated each",
              (one, timed) -> one.get("backend").isEmpty() ? 0 : timed.allocatedPerStep().value()));
    }
    return List.of(
        new Column("GB/s", (one, timed) -> timed.gigabytesPerSecond()),
        new Column(
            "% of the C loop", (one, timed) -> 100 * timed.gigabytesPerSecond() / limit(one)));
  }

  /** The better of the C loops, at this size and on as many threads. A device has its own. */
  private double limit(Case like) {
    return results.keySet().stream()
        .filter(one -> isYardstick(one, "c-loop", like) && !like.get("backend").equals("cuda"))
        .mapToDouble(one -> timed(one).gigabytesPerSecond())
        .max()
        .orElse(Double.NaN);
  }

  private double axpy(Case like) {
    return results.keySet().stream()
        .filter(one -> isYardstick(one, like.get("backend"), like))
        .filter(one -> one.benchmark().equals("Blas.axpy"))
        .mapToDouble(one -> timed(one).nanosPerVariable().value())
        .findFirst()
        .orElse(Double.NaN);
  }

  private boolean isYardstick(Case one, String backend, Case like) {
    return one.get("backend").equals(backend)
        && one.suite().equals("Blas")
        && results.get(one) instanceof Timed timed
        && timed.n() == timed(like).n()
        && one.get("threads").equals(like.get("threads"));
  }

  private double value(Column column, Case one) {
    return results.get(one) instanceof Timed timed
        ? column.value().applyAsDouble(one, timed)
        : Double.NaN;
  }

  private Timed timed(Case one) {
    return (Timed) Objects.requireNonNull(results.get(one));
  }

  private String caption() {
    return cases.get(0).parameters().entrySet().stream()
        .filter(parameter -> !varying.contains(parameter.getKey()))
        .map(parameter -> parameter.getKey() + " = " + parameter.getValue())
        .collect(Collectors.joining(", ", benchmark + ": ", "."));
  }

  private String label(Case one) {
    return varying.stream().map(one::get).collect(Collectors.joining(", "));
  }

  private static String text(double value) {
    return Double.isNaN(value) ? "" : Numbers.rounded(value, value >= 1000 ? 4 : 3);
  }
}
