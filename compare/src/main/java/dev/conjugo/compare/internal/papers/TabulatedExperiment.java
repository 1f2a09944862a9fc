package dev.conjugo.compare.internal.papers;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Status;
import dev.conjugo.compare.internal.page.Table;
import dev.conjugo.compare.internal.report.Cost;
import dev.conjugo.compare.internal.report.Report;
import dev.conjugo.compare.internal.report.RunMatrix;
import dev.conjugo.compare.internal.results.Instance;
import dev.conjugo.compare.internal.results.Measurement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.commons.csv.CSVRecord;

/** An experiment whose paper prints the counts of every run. */
final class TabulatedExperiment implements Experiment {
  private final String citation;
  private final List<Cost> costs;
  private final Map<String, Method> asPrinted;
  private final RunMatrix paper;

  /**
   * Takes the paper's table, which lists the methods in the same order for each problem.
   *
   * @param costs the counts that the paper gives
   * @param asPrinted by id, the literal reading of a method that ours departs from; both are run
   */
  TabulatedExperiment(
      String citation, List<CSVRecord> table, List<Cost> costs, Map<String, Method> asPrinted) {
    this.citation = citation;
    this.costs = costs;
    this.asPrinted = asPrinted;
    List<Measurement> runs = table.stream().map(TabulatedExperiment::run).toList();
    List<String> methods = runs.stream().map(Measurement::method).distinct().toList();
    List<List<Measurement>> rows = new ArrayList<>();
    for (int k = 0; k < runs.size(); k += methods.size()) {
      rows.add(runs.subList(k, k + methods.size()));
    }
    paper = new RunMatrix(methods, rows);
  }

  @Override
  public String citation() {
    return citation;
  }

  @Override
  public void forEachMethod(BiConsumer<String, Minimizer.Builder> action) {
    paper.methods().forEach(id -> action.accept(id, Minimizer.builder().method(Method.byId(id))));
    asPrinted.forEach(
        (id, method) -> action.accept(printed(id), Minimizer.builder().method(method)));
  }

  @Override
  public List<Case> cases() {
    return paper.instances().stream()
        .distinct()
        .map(one -> new Case(one.problem(), one.n(), null))
        .toList();
  }

  @Override
  public List<Table> beside(RunMatrix all) {
    List<Instance> instances = all.instances();
    RunMatrix ours =
        new RunMatrix(
            all.methods(),
            paper.instances().stream().map(one -> all.rows().get(instances.indexOf(one))).toList());
    List<Table> tables = new ArrayList<>(List.of(totals(ours.only(paper.methods()))));
    costs.forEach(cost -> tables.add(counts(ours, cost)));
    return tables;
  }

  private Table totals(RunMatrix ours) {
    List<String> header = new ArrayList<>(List.of("method", "solved"));
    costs.forEach(cost -> header.addAll(List.of("fewest " + cost.label(), "mean " + cost.label())));
    Table table =
        new Table(
            "Ours (the paper's), over the %d rows of its table. Means are geometric, over the rows that every method solved."
                .formatted(paper.rows().size()),
            header);
    for (int m = 0; m < paper.methods().size(); m++) {
      List<String> cells = new ArrayList<>();
      cells.add(paper.methods().get(m));
      cells.add(pair(ours.solved(m), paper.solved(m)));
      for (Cost cost : costs) {
        cells.add(pair(ours.best(m, cost), paper.best(m, cost)));
        cells.add(pair(Report.figure(ours.mean(m, cost)), Report.figure(paper.mean(m, cost))));
      }
      table.row(cells);
    }
    return table;
  }

  private Table counts(RunMatrix ours, Cost cost) {
    List<String> header = new ArrayList<>(List.of("problem", "n"));
    header.addAll(paper.methods());
    asPrinted.keySet().forEach(id -> header.add(printed(id)));
    String caption =
        cost == Cost.ITERATIONS
            ? "Iterations: ours (the paper's)."
            : "Evaluations: ours, each of f with its gradient (the paper's, of f).";
    Table table = new Table(caption, header);
    for (int r = 0; r < paper.rows().size(); r++) {
      List<Measurement> published = paper.rows().get(r);
      List<Measurement> row = ours.rows().get(r);
      Instance instance = row.get(0).instance();
      List<Object> cells = new ArrayList<>(List.of(instance.problem(), instance.n()));
      for (Measurement run : published) {
        cells.add(pair(count(row.get(ours.column(run.method())), cost), count(run, cost)));
      }
      asPrinted.keySet().forEach(id -> cells.add(count(row.get(ours.column(printed(id))), cost)));
      table.row(cells);
    }
    return table;
  }

  private static String printed(String id) {
    return id + " as printed";
  }

  private static String pair(Object ours, Object published) {
    return ours + " (" + published + ")";
  }

  private static String count(Measurement run, Cost cost) {
    if (!run.solved()) {
      return "failed";
    }
    return Long.toString(cost == Cost.ITERATIONS ? run.iterations() : run.evaluations());
  }

  private static Measurement run(CSVRecord row) {
    String iterations = row.get("iterations");
    String evaluations = row.get("f_evaluations");
    boolean failed = iterations.isEmpty() && evaluations.isEmpty();
    return new Measurement(
        row.get("method"),
        new Instance(row.get("problem"), Integer.parseInt(row.get("n"))),
        (failed ? Status.MAX_ITERATIONS : Status.CONVERGED).id(),
        iterations.isEmpty() ? 0 : Long.parseLong(iterations),
        evaluations.isEmpty() ? 0 : Long.parseLong(evaluations),
        Double.NaN,
        Double.NaN,
        Double.NaN);
  }
}
