package dev.conjugo.compare.internal.results;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * One line of a results file: a run and what it was made under.
 *
 * @param settings what all runs of the campaign have in common
 * @param algorithm the method's signature
 * @param start the problem's signature
 */
public record ResultRow(Measurement run, String settings, String algorithm, String start) {
  static final String HEADER =
      "format,method,problem,n,status,iterations,evaluations,seconds,f,gradient_norm,"
          + "settings,algorithm,start";

  private static final String FORMAT = "1";
  private static final int COLUMNS = 13;

  /** A spreadsheet would run a cell that starts with one of the first four as a formula. */
  private static final String GUARDED = "=+-@'";

  String line() {
    return CSVFormat.RFC4180.format(
        FORMAT,
        guard(run.method()),
        guard(run.instance().problem()),
        run.instance().n(),
        run.status(),
        run.iterations(),
        run.evaluations(),
        run.seconds(),
        run.f(),
        run.gradientNorm(),
        settings,
        guard(algorithm),
        start);
  }

  /** Throws an IllegalArgumentException that says what is wrong with a bad line. */
  static ResultRow parse(String line) {
    List<CSVRecord> records;
    try (CSVParser parser = CSVParser.parse(line, CSVFormat.RFC4180)) {
      records = parser.getRecords();
    } catch (IOException | UncheckedIOException e) {
      throw new IllegalArgumentException("its quotes do not match", e);
    }
    List<String> cell = records.get(0).toList();
    if (!cell.get(0).equals(FORMAT)) {
      throw new IllegalArgumentException(
          "it has format '" + cell.get(0) + "', and this release reads format " + FORMAT);
    }
    if (cell.size() != COLUMNS) {
      throw new IllegalArgumentException("it has " + cell.size() + " columns, not " + COLUMNS);
    }
    try {
      Measurement run =
          new Measurement(
              unguard(cell.get(1)),
              new Instance(unguard(cell.get(2)), Integer.parseInt(cell.get(3))),
              cell.get(4),
              Long.parseLong(cell.get(5)),
              Long.parseLong(cell.get(6)),
              Double.parseDouble(cell.get(7)),
              Double.parseDouble(cell.get(8)),
              Double.parseDouble(cell.get(9)));
      return new ResultRow(run, cell.get(10), unguard(cell.get(11)), cell.get(12));
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("a number is malformed (" + e.getMessage() + ")", e);
    }
  }

  private static String guard(String text) {
    return GUARDED.indexOf(text.strip().charAt(0)) >= 0 ? "'" + text : text;
  }

  private static String unguard(String text) {
    return text.startsWith("'") ? text.substring(1) : text;
  }
}
