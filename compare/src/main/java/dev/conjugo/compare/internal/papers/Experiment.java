package dev.conjugo.compare.internal.papers;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Protocol;
import dev.conjugo.compare.internal.page.Table;
import dev.conjugo.compare.internal.report.Cost;
import dev.conjugo.compare.internal.report.RunMatrix;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** What a paper ran, and what it reported. Its search and stop test are its {@link Protocol}. */
public interface Experiment {
  /**
   * A built-in problem as the paper ran it.
   *
   * @param n null for each of the experiment's {@link #sizes}
   * @param start null for the problem's own
   */
  record Case(String problem, @Nullable Integer n, @Nullable String start) {}

  static Experiment of(Protocol paper) {
    return switch (paper) {
      case ANDREI -> new Andrei();
      case SALIH -> new Salih(table(paper));
      case KAELO ->
          new TabulatedExperiment(
              "Kaelo, Mtagulwa and Thuto (2020)",
              table(paper),
              List.of(Cost.ITERATIONS, Cost.EVALUATIONS),
              Map.of());
      case NARAYANAN ->
          new TabulatedExperiment(
              "Narayanan, Kaelo and Thuto (2017)",
              table(paper),
              List.of(Cost.EVALUATIONS),
              Map.of());
      case KHELLADI ->
          new TabulatedExperiment(
              "Khelladi and Benterki (2022)",
              table(paper),
              List.of(Cost.ITERATIONS),
              Map.of("bfgs-cg", Method.BFGS_CG.asPrinted()));
    };
  }

  String citation();

  /** Gives each method, with its name. */
  void forEachMethod(BiConsumer<String, Minimizer.Builder> action);

  List<Case> cases();

  default int[] sizes() {
    return new int[0];
  }

  /** Our results next to the published ones. The matrix may hold further methods and problems. */
  List<Table> beside(RunMatrix ours);

  /** The paper's table, which is kept as a CSV resource. */
  private static List<CSVRecord> table(Protocol paper) {
    URL resource = Objects.requireNonNull(Experiment.class.getResource(paper.id() + ".csv"));
    CSVFormat format = CSVFormat.RFC4180.builder().setHeader().setCommentMarker('#').get();
    try (CSVParser parser = CSVParser.parse(resource, UTF_8, format)) {
      return parser.getRecords();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
