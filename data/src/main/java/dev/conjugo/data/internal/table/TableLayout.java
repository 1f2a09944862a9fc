package dev.conjugo.data.internal.table;

import static dev.conjugo.data.internal.input.FileException.quote;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.kernels.internal.compiler.syntax.Names;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parts of a text table, told from its first rows: titles, headers, and then the body. */
final class TableLayout {
  private static final Pattern WORD_AND_NUMBER = Pattern.compile("\\S+\\s+[-+]?[\\d.,]+");
  private static final Pattern UNIT = Pattern.compile("[(\\[].*[)\\]]");
  private static final Pattern NO_UNIT = Pattern.compile("[(\\[]?[-\u2013\u2014][)\\]]?");
  private static final int COLUMNS_SHOWN = 12;

  private final Path file;
  private final int width;
  private final int[] numeric;
  private final List<Row> headers;
  private final List<Row> body;

  /** The wanted name, if any, marks its row as a header even where that row holds numbers. */
  TableLayout(Path file, List<Row> rows, @Nullable String wanted) {
    this.file = file;
    List<Row> filled = rows.stream().filter(TableLayout::holdsValue).toList();
    if (filled.isEmpty()) {
      throw rows.isEmpty()
          ? new FileException(file, "it is empty")
          : new FileException(file, rows.get(0).line(), "there are no numbers here or below");
    }
    List<Row> last =
        filled.subList(Math.max(0, filled.size() - Separator.TELLING_LINES), filled.size());
    int usual = usualWidth(last);
    numeric = IntStream.range(0, usual).filter(column -> isNumeric(last, column)).toArray();
    int start = bodyStart(rows, wanted);
    body = rows.subList(start, rows.size()).stream().filter(row -> !row.isRemark()).toList();
    if (body.isEmpty()) {
      throw new FileException(file, rows.get(start - 1).line(), "there are no numbers below");
    }
    int cells = body.get(0).cells().size();
    headers =
        rows.subList(0, start).stream()
            .filter(row -> !row.cell(0).startsWith("```") && !row.cell(0).startsWith("sep="))
            .map(Row::uncommented)
            .filter(row -> row.width() >= usual && row.width() <= Math.max(usual, cells))
            .toList();
    width = headers.isEmpty() ? usual : headers.get(headers.size() - 1).width();
    if (start == 0 && shows(body.get(0), Cell.WORDS)) {
      throw new FileException(
          file,
          body.get(0).line(),
          "it mixes words and numbers, so it could be a header or values;"
              + " choose a column by its name, or begin the line with '# '");
    }
    if (numeric.length == 1 && start > 0) {
      requireHeading(rows.get(start - 1), wanted);
    }
  }

  /**
   * For text, whose look tells nothing: the header is the first row that names the column, if any
   * does.
   */
  static TableLayout ofText(Path file, List<Row> rows, @Nullable String wanted) {
    return new TableLayout(file, rows, headerNaming(rows, wanted));
  }

  /** The number of that row; -1 if there is none. A number names no column here. */
  static int headerNaming(List<Row> rows, @Nullable String wanted) {
    return wanted == null || columnNumber(wanted) > 0
        ? -1
        : IntStream.range(0, rows.size())
            .filter(
                k ->
                    names(rows.get(k).uncommented(), wanted)
                        && (k + 1 == rows.size() || rows.get(k).width() >= rows.get(k + 1).width()))
            .findFirst()
            .orElse(-1);
  }

  private TableLayout(Path file, List<Row> rows, int header) {
    this.file = file;
    numeric = new int[0];
    headers = header < 0 ? List.of() : List.of(rows.get(header).uncommented());
    body = rows.subList(header + 1, rows.size()).stream().filter(row -> !row.isRemark()).toList();
    if (body.isEmpty()) {
      throw new FileException(file, "it has no rows of values");
    }
    width = (header < 0 ? body : headers).get(0).width();
  }

  int width() {
    return width;
  }

  boolean hasHeader() {
    return !headers.isEmpty();
  }

  /** Whether the row would be a valid one of a table whose first column holds labels. */
  boolean mightBeLabelled(Row row) {
    return numeric.length > 0 && numeric[0] > 0 && row.width() == width && shows(row, Cell.NUMBER);
  }

  /** The sample's rows of values. */
  List<Row> body() {
    return body;
  }

  /**
   * The column of this name or number, or else those of a list such as age,price, whose entries may
   * be ranges.
   */
  int[] columns(String choice) {
    return named(choice) >= 0
        ? range(choice)
        : Stream.of(choice.split(",", -1))
            .flatMapToInt(entry -> IntStream.of(range(entry.strip())))
            .toArray();
  }

  /** One column, or those of a range such as 2..31 or age..weight. */
  private int[] range(String choice) {
    int dots = choice.indexOf("..");
    if (dots < 0 || named(choice) >= 0) {
      return new int[] {column(choice)};
    }
    String from = choice.substring(0, dots).strip();
    String to = choice.substring(dots + 2).strip();
    int first = column(from);
    int last = column(to);
    if (isMixedRange(from, to) || isMixedRange(to, from)) {
      throw new FileException(
          file,
          "in the range %s, one end names a column and the other can only count columns; %s. Give both by name"
              .formatted(quote(choice), columns()));
    }
    if (last < first) {
      throw new FileException(file, "the range " + quote(choice) + " runs backwards");
    }
    return IntStream.rangeClosed(first, last).toArray();
  }

  /** Whether one end is a name that looks like a number, and so casts doubt on the other. */
  private boolean isMixedRange(String end, String other) {
    return named(end) >= 0 && end.matches("\\d+") && named(other) < 0;
  }

  /** Every column but an index. */
  int[] valueColumns() {
    return IntStream.range(hasIndex() ? 1 : 0, width).toArray();
  }

  /** pandas and R put row labels first, under an empty name. */
  private boolean hasIndex() {
    return width > 1 && hasHeader() && headers.stream().allMatch(row -> row.cell(0).isEmpty());
  }

  /** The column, from 0, with this name or else this number. */
  private int column(String choice) {
    int named = named(choice);
    if (named >= 0) {
      return named;
    }
    int number = columnNumber(choice);
    if (number >= 1 && number <= width) {
      return number - 1;
    }
    List<String> names = headers.stream().flatMap(row -> row.cells().stream()).toList();
    String hint = Names.didYouMean(choice, names);
    throw new FileException(
        file, "there is no column " + quote(choice) + "; " + columns() + "." + hint);
  }

  /** The column to read when none was chosen: the only one, or the one named like the array. */
  int obviousColumn(@Nullable String array) {
    int named = array == null ? -1 : named(array);
    if (named >= 0 || width == 1) {
      return Math.max(0, named);
    }
    if (width == 2 && hasHeader() && headers.get(headers.size() - 1).cell(0).isEmpty()) {
      return 1;
    }
    throw new FileException(
        file,
        (hasHeader() ? headers.get(0) : body.get(0)).line(),
        columns()
            + ". Choose one with "
            + file.getFileName()
            + ":COLUMN, by name or number, or all of them as a matrix with '"
            + file.getFileName()
            + ":*'");
  }

  /** The column's name in quotes, or else its number. */
  String label(int column) {
    for (int k = headers.size() - 1; k >= 0; k--) {
      String name = headers.get(k).cell(column);
      if (!name.isEmpty() && (k == 0 || !UNIT.matcher(name).matches())) {
        return quote(name);
      }
    }
    return Integer.toString(column + 1);
  }

  private String columns() {
    String count = "it has " + width + (width == 1 ? " column" : " columns");
    if (!hasHeader()) {
      return count + " and no header that names " + (width == 1 ? "it" : "them all");
    }
    List<String> labels =
        IntStream.range(0, Math.min(width, COLUMNS_SHOWN)).mapToObj(this::label).toList();
    return count + ": " + String.join(", ", labels) + (width > COLUMNS_SHOWN ? ", ..." : "");
  }

  /** The column of this name, in the same letter case if there is one; -1 if there is none. */
  private int named(String name) {
    for (Row header : headers) {
      int[] same = columnsWhere(k -> header.cell(k).equals(name.strip()));
      int[] found =
          same.length > 0 ? same : columnsWhere(k -> header.cell(k).equalsIgnoreCase(name.strip()));
      if (found.length > 1) {
        throw new FileException(
            file,
            header.line(),
            String.format(
                "columns %s and %s are both named %s; choose one by its number",
                found[0] + 1, found[1] + 1, quote(name)));
      }
      if (found.length == 1) {
        return found[0];
      }
    }
    return -1;
  }

  private int[] columnsWhere(IntPredicate test) {
    return IntStream.range(0, width).filter(test).toArray();
  }

  /** Just after the last row of words that stands above the first row of nothing but values. */
  private int bodyStart(List<Row> rows, @Nullable String wanted) {
    int start = isPandasHeader(rows.get(0)) ? 1 : 0;
    for (int k = start; k < rows.size(); k++) {
      Row row = rows.get(k);
      boolean words = shows(row, Cell.WORDS);
      boolean values = shows(row, Cell.NUMBER) || (shows(row, Cell.SPOILED) && !isUnits(row));
      boolean title = k == start && row.cells().size() == 1 && Cell.of(row.cell(0)) == Cell.WORDS;
      if (row.isRemark() || title || (words && !values) || isNamedHeader(row, wanted)) {
        start = k + 1;
      } else if (shows(row, Cell.NUMBER) && !words) {
        break;
      }
    }
    return start;
  }

  /** In a row of units, a dash marks a quantity that has none. */
  private boolean isUnits(Row row) {
    return IntStream.of(numeric)
        .mapToObj(row::cell)
        .allMatch(cell -> Cell.of(cell) != Cell.SPOILED || NO_UNIT.matcher(cell).matches());
  }

  /** A name such as 2024 counts only beside words, and if it cannot be a column's number. */
  private boolean isNamedHeader(Row row, @Nullable String wanted) {
    if (wanted == null || !names(row, wanted)) {
      return false;
    }
    if (Cell.of(wanted) != Cell.NUMBER) {
      return IntStream.of(numeric)
              .anyMatch(column -> row.cell(column).equalsIgnoreCase(wanted.strip()))
          || IntStream.of(numeric).allMatch(column -> row.cell(column).isEmpty());
    }
    int number = columnNumber(wanted);
    return (number < 1 || number > row.cells().size())
        && row.cells().stream().anyMatch(cell -> Cell.of(cell) == Cell.WORDS);
  }

  private static int columnNumber(String choice) {
    return choice.matches("\\d{1,9}") ? Integer.parseInt(choice) : 0;
  }

  /**
   * With one column of numbers, only its look tells a heading from a first value that is spoiled.
   */
  private void requireHeading(Row row, @Nullable String wanted) {
    if (row.isRemark() || names(row, wanted) || row.line() + 1 < body.get(0).line()) {
      return;
    }
    String cell = row.cell(numeric[0]);
    boolean belowHeader =
        width == 1
            ? headers.stream().anyMatch(header -> names(header, wanted))
            : headers.size() > 1 && headers.get(headers.size() - 2).line() == row.line() - 1;
    boolean likeValue = width == 1 && WORD_AND_NUMBER.matcher(cell).matches();
    if (likeValue || (belowHeader && !UNIT.matcher(cell).matches())) {
      throw new FileException(
          file,
          row.line(),
          quote(cell) + " is not a number; if it is a heading, begin the line with '# '");
    }
  }

  private boolean shows(Row row, Cell kind) {
    return IntStream.of(numeric).anyMatch(column -> Cell.of(row.cell(column)) == kind);
  }

  private static boolean names(Row row, @Nullable String name) {
    return name != null && row.cells().stream().anyMatch(name.strip()::equalsIgnoreCase);
  }

  /** The header of unnamed columns beside an index: ",0,1,2". */
  private static boolean isPandasHeader(Row row) {
    return row.width() > 1
        && row.cell(0).isEmpty()
        && IntStream.range(1, row.width())
            .allMatch(k -> row.cell(k).equals(Integer.toString(k - 1)));
  }

  static boolean holdsValue(Row row) {
    return !row.isRemark()
        && row.cells().stream().map(Cell::of).anyMatch(c -> c == Cell.NUMBER || c == Cell.SPOILED);
  }

  private static int usualWidth(List<Row> rows) {
    return rows.stream().collect(groupingBy(Row::width, counting())).entrySet().stream()
        .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .orElseThrow()
        .getKey();
  }

  private static boolean isNumeric(List<Row> rows, int column) {
    long numbers = rows.stream().filter(row -> Cell.of(row.cell(column)) == Cell.NUMBER).count();
    long words = rows.stream().filter(row -> Cell.of(row.cell(column)) == Cell.WORDS).count();
    return numbers >= words;
  }
}
