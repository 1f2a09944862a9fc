package dev.conjugo.compare.internal.papers;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.compare.internal.page.Table;
import dev.conjugo.compare.internal.report.Report;
import dev.conjugo.compare.internal.report.RunMatrix;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.commons.csv.CSVRecord;

/** YHM against three classical rules, with an exact search, from constant starts. */
record Salih(List<CSVRecord> problems) implements Experiment {
  private record Rate(Method method, String published) {}

  private static final List<Rate> RATES =
      List.of(
          new Rate(Method.YHM, "100%"),
          new Rate(Method.PRP, "99.4%"),
          new Rate(Method.WYL, "98%"),
          new Rate(Method.FR, "72%"));

  @Override
  public String citation() {
    return "Salih, Hamoda and Rivaie (2018)";
  }

  @Override
  public void forEachMethod(BiConsumer<String, Minimizer.Builder> action) {
    RATES.forEach(
        rate -> action.accept(rate.method().id(), Minimizer.builder().method(rate.method())));
  }

  @Override
  public List<Case> cases() {
    List<Case> cases = new ArrayList<>();
    for (CSVRecord row : problems) {
      for (String start : row.get("starts").split(" ", 0)) {
        for (String size : row.get("sizes").split(" ", 0)) {
          cases.add(new Case(row.get("problem"), Integer.valueOf(size), start));
        }
      }
    }
    return cases;
  }

  @Override
  public List<Table> beside(RunMatrix ours) {
    Table table =
        new Table(
            "Solve rates. The paper also has HRM3, at 99.5%, but gives no formula for it.",
            List.of("method", "ours", "paper"));
    for (Rate rate : RATES) {
      int solved = ours.solved(ours.column(rate.method().id()));
      table.row(
          List.of(
              rate.method().id(), Report.percent(solved, ours.rows().size()), rate.published()));
    }
    return List.of(table);
  }
}
