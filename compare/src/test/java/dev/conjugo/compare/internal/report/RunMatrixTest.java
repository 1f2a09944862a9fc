package dev.conjugo.compare.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.compare.internal.results.Instance;
import dev.conjugo.compare.internal.results.Measurement;
import dev.conjugo.compare.internal.results.ResultRow;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A small campaign whose statistics are worked out in the assertions. */
class RunMatrixTest {
  private static final List<Measurement> RUNS =
      List.of(
          solved("a", "a wins", 10, 0),
          solved("b", "a wins", 30, 0.0009),
          solved("b", "tie at the start", 0, 1),
          solved("a", "tie at the start", 0, 1),
          solved("a", "other minimum", 100, 0),
          solved("b", "other minimum", 50, 0.0011),
          solved("a", "b gives up", 40, 0),
          failed("b", "b gives up", 2, 0),
          failed("a", "both fail", 5, Double.NaN),
          failed("b", "both fail", 7, Double.NaN),
          solved("a", "b has not run", 1, 0));

  private final RunMatrix matrix = RunMatrix.of(RUNS);

  @Test
  void ratiosAreToTheBestMethodThatSolved() {
    assertThat(matrix.rows()).hasSize(5);
    assertThat(matrix.ratios(0, Cost.ITERATIONS)).containsExactly(1, 1, 1, 2);
    assertThat(matrix.ratios(1, Cost.ITERATIONS)).containsExactly(1, 1, 3);
    assertThat(matrix.best(0, Cost.ITERATIONS)).isEqualTo(3);
    assertThat(matrix.mean(0, Cost.ITERATIONS)).isCloseTo(10, within(1e-12));
  }

  @Test
  void winsCountOnlyWhereTheValuesAgree() {
    assertThat(matrix.wins(0, 1, Cost.ITERATIONS)).isEqualTo(new RunMatrix.Wins(2, 0, 1));
    assertThat(matrix.wins(1, 0, Cost.ITERATIONS)).isEqualTo(new RunMatrix.Wins(0, 2, 1));
  }

  @Test
  void closeTimesAreEqual() {
    RunMatrix close = RunMatrix.of(List.of(solved("a", "p", 100, 0), solved("b", "p", 103, 0)));
    assertThat(close.wins(0, 1, Cost.TIME)).isEqualTo(new RunMatrix.Wins(0, 0, 1));
  }

  @Test
  void aProfileStepsAtEachRatioAndEndsAtTheSolveRate(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("page.html");
    List<ResultRow> rows =
        RUNS.stream().map(run -> new ResultRow(run, "settings", "method", "start")).toList();
    Report.page("title", rows, List.of()).write(file);
    assertThat(file)
        .content()
        .contains("{\"name\":\"a\",\"y\":[0.6,0.8,0.8],\"x\":[1.0,2.0,4.0]}")
        .contains("{\"name\":\"b\",\"y\":[0.4,0.6,0.6],\"x\":[1.0,3.0,4.0]}");
  }

  private static Measurement solved(String method, String problem, long iterations, double f) {
    return new Measurement(
        method,
        new Instance(problem, 1),
        "converged",
        iterations,
        2 * iterations + 1,
        iterations,
        f,
        0);
  }

  private static Measurement failed(String method, String problem, long iterations, double f) {
    return new Measurement(
        method,
        new Instance(problem, 1),
        "search-failed",
        iterations,
        2 * iterations + 1,
        iterations,
        f,
        1);
  }
}
