package dev.conjugo.compare;

import dev.conjugo.compare.internal.page.Table;
import dev.conjugo.compare.internal.papers.Experiment;
import dev.conjugo.compare.internal.report.Report;
import dev.conjugo.compare.internal.report.RunMatrix;
import dev.conjugo.compare.internal.results.ResultRow;
import dev.conjugo.compare.internal.results.ResultsFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The runs of a campaign. Its statistics cover the problems that every method has run. */
public final class Comparison {
  private final List<ResultRow> rows;
  private final RunMatrix matrix;
  private final @Nullable Experiment experiment;

  Comparison(List<ResultRow> rows, @Nullable Experiment experiment) {
    this.experiment = experiment;
    this.rows = rows;
    this.matrix = RunMatrix.of(rows.stream().map(ResultRow::run).toList());
  }

  /**
   * The runs in a results file, whether or not its campaign has finished.
   *
   * @throws IOException if the file is damaged, or not a results file, or holds no run
   */
  public static Comparison read(Path results) throws IOException {
    List<ResultRow> rows = ResultsFile.read(results);
    if (rows.isEmpty()) {
      throw new IOException(results + " holds no runs");
    }
    return new Comparison(rows, null);
  }

  /** Every run. */
  public List<Run> runs() {
    return rows.stream().map(row -> Run.of(row.run())).toList();
  }

  /**
   * How many problems the method of this name solved.
   *
   * @throws IllegalArgumentException if there is no such method
   */
  public int solved(String method) {
    return matrix.solved(matrix.column(method));
  }

  /** Writes one self-contained page: solve rates, performance profiles, win counts and all runs. */
  public void writeReport(Path html) throws IOException {
    String title =
        experiment == null ? "Comparison of methods" : "The experiment of " + experiment.citation();
    Report.page(title, rows, published()).write(html);
  }

  /** The table of solve rates and mean costs, and for a paper's experiment its own tables. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(Report.summary(matrix).text());
    published().forEach(table -> text.append('\n').append(table.text()));
    return text.toString();
  }

  private List<Table> published() {
    return experiment == null ? List.of() : experiment.beside(matrix);
  }
}
