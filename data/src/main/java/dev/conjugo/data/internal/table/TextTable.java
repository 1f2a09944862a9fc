package dev.conjugo.data.internal.table;

import static dev.conjugo.data.internal.input.FileException.quote;

import de.siegmar.fastcsv.reader.CsvParseException;
import dev.conjugo.data.internal.array.Categories;
import dev.conjugo.data.internal.array.DoubleList;
import dev.conjugo.data.internal.array.Values;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Limits;
import dev.conjugo.data.internal.input.Selection;
import dev.conjugo.data.internal.input.Streams;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads columns of CSV or plain text. A sample from the top settles the table's form; then every
 * row is held to that form, so a wrong guess ends in a message and not in wrong numbers.
 */
public final class TextTable {
  private static final int SAMPLE_CHARACTERS = 1 << 16;
  private static final Pattern SUMMARY = Pattern.compile("(?i)((grand )?total|sum|mean|average):?");
  private static final Pattern NOT_TWO_INTEGERS = Pattern.compile("-0,.*|.*,0\\d.*|[^,]*");

  private static final Pattern LINE_OF_FAULT = Pattern.compile("line (\\d+)");

  private static final Pattern INFINITY = Pattern.compile("(?i)[-+\\u2212]?(inf|infinity|\\u221e)");

  private final Path file;
  private final boolean allowsInfinity;
  private final boolean asCategories;
  private final @Nullable String choice;
  private final @Nullable String array;
  private final @Nullable DecimalMark givenMark;

  private TextTable(Path file, Selection selection, @Nullable DecimalMark givenMark) {
    this.file = file;
    this.allowsInfinity = selection.allowsInfinity();
    this.asCategories = selection.asCategories();
    this.choice = selection.part();
    this.array = selection.name();
    this.givenMark = givenMark;
  }

  /** Gathers the columns of every selection in one pass. */
  public static Map<Selection, Values> read(
      BufferedReader text, Path file, List<Selection> selections, @Nullable DecimalMark mark)
      throws IOException {
    try {
      String sample = sample(text);
      // Numbers show a table's form best.
      Selection telling =
          Collections.min(selections, Comparator.comparing(Selection::asCategories));
      Separator separator = new TextTable(file, telling, mark).separator(sample);
      Map<Selection, Body> bodies = new LinkedHashMap<>();
      for (Selection selection : selections) {
        bodies.put(selection, new TextTable(file, selection, mark).body(sample, separator));
      }
      separator.rows(text).forEachOrdered(row -> bodies.values().forEach(body -> body.add(row)));
      Map<Selection, Values> values = new LinkedHashMap<>();
      bodies.forEach((selection, body) -> values.put(selection, body.values()));
      return values;
    } catch (UncheckedIOException e) {
      throw Objects.requireNonNull(e.getCause());
    } catch (CsvParseException e) {
      Matcher line = LINE_OF_FAULT.matcher(String.valueOf(e.getMessage()));
      throw new FileException(
          file,
          line.find() ? Long.parseLong(line.group(1)) : 1,
          "a quote is never closed, or the row is too long (save one value a line)");
    }
  }

  /** Whole lines from the top, enough to get past any titles. The reader stays where it was. */
  private static String sample(BufferedReader text) throws IOException {
    for (int size = SAMPLE_CHARACTERS; ; size *= 4) {
      text.mark(size + 1);
      String sample = Streams.take(text, size);
      text.reset();
      if (sample.length() < size) {
        return sample;
      }
      int end = Math.max(sample.lastIndexOf('\n'), sample.lastIndexOf('\r'));
      String lines = sample.substring(0, end + 1);
      long filled = lines.lines().filter(line -> !line.isBlank() && !line.startsWith("#")).count();
      if (filled > 2 * Separator.TELLING_LINES || size >= SAMPLE_CHARACTERS << 8) {
        return filled == 0 ? sample : lines;
      }
    }
  }

  private Body body(String sample, Separator separator) {
    if (!asCategories && separator(sample) != separator) {
      throw new FileException(
          file, "it is read both as one column and as two; add --decimal point or --decimal comma");
    }
    TableLayout layout = layout(sample, separator);
    int[] columns = columns(layout);
    if (asCategories && columns.length != 1) {
      throw new FileException(
          file, "categories are one column, but " + columns.length + " are chosen");
    }
    return new Body(layout, columns, mark(layout, columns, separator));
  }

  private TableLayout layout(String sample, Separator separator) {
    List<Row> rows = separator.rows(sample);
    boolean textAlone =
        separator == Separator.NONE || rows.stream().noneMatch(TableLayout::holdsValue);
    // Where numbers stand beside the text, they tell the rows of values, so that all columns have
    // the same.
    return asCategories && (textAlone || !hasOtherNumbers(rows))
        ? TableLayout.ofText(file, rows, wanted())
        : new TableLayout(file, rows, wanted());
  }

  private @Nullable String wanted() {
    return choice == null ? array : choice;
  }

  /** Without a header, it is enough that the last row has any. */
  private boolean hasOtherNumbers(List<Row> rows) {
    int header = TableLayout.headerNaming(rows, wanted());
    Row last = rows.get(rows.size() - 1);
    return IntStream.range(0, last.width())
        .anyMatch(
            column ->
                Cell.of(last.cell(column)) == Cell.NUMBER
                    && (header < 0 || !rows.get(header).cell(column).equalsIgnoreCase(wanted())));
  }

  /**
   * The first under which a header names the column. Failing that, spaces are part of the labels of
   * a single column.
   */
  private Separator separatorOfText(String sample) {
    Separator usual = Separator.of(sample);
    if (choice != null && choice.contains(",")) {
      return usual;
    }
    return Stream.concat(Stream.of(Separator.NONE, usual), Stream.of(Separator.values()))
        .filter(separator -> TableLayout.headerNaming(separator.rows(sample), wanted()) >= 0)
        .findFirst()
        .orElse(choice == null && usual == Separator.SPACES ? Separator.NONE : usual);
  }

  /** Settles whether lines such as 1,5 are two columns or one with a decimal comma. */
  private Separator separator(String sample) {
    if (asCategories) {
      return separatorOfText(sample);
    }
    Separator separator = Separator.of(sample);
    if (separator != Separator.COMMA || givenMark == DecimalMark.POINT) {
      return separator;
    }
    List<Row> lines = Separator.NONE.rows(sample).stream().filter(row -> !row.isRemark()).toList();
    List<Row> numbers =
        lines.stream().dropWhile(row -> Cell.of(row.cell(0)) == Cell.WORDS).toList();
    if (numbers.isEmpty() || !numbers.stream().allMatch(row -> isOneNumber(row.cell(0)))) {
      return separator;
    }
    boolean headed = numbers.size() < lines.size();
    if (headed && lines.get(lines.size() - numbers.size() - 1).cell(0).contains(",")) {
      return separator;
    }
    if (givenMark == null && choice != null && choice.matches("\\d+((\\.\\.|,)\\d+)*+|\\*")) {
      return separator;
    }
    if (givenMark != null
        || headed
        || numbers.stream().anyMatch(row -> NOT_TWO_INTEGERS.matcher(row.cell(0)).matches())) {
      return Separator.NONE;
    }
    if (layout(sample, separator).hasHeader()) {
      return separator;
    }
    throw new FileException(
        file,
        numbers.get(0).line(),
        quote(numbers.get(0).cell(0))
            + " could be one number with a decimal comma or two columns;"
            + " add --decimal comma, or choose a column with "
            + file.getFileName()
            + ":1");
  }

  private boolean isOneNumber(String line) {
    if (INFINITY.matcher(line).matches()) {
      return allowsInfinity;
    }
    return DecimalMark.COMMA.reads(line)
        && !line.endsWith(",")
        && !line.startsWith(",")
        && (givenMark != null || !line.contains("."));
  }

  private int[] columns(TableLayout layout) {
    boolean oneRow =
        !asCategories && choice == null && layout.body().size() == 1 && !layout.hasHeader();
    if (oneRow || Selection.WHOLE.equals(choice)) {
      return layout.valueColumns();
    }
    return choice == null ? new int[] {layout.obviousColumn(array)} : layout.columns(choice);
  }

  /** The first mark that the wanted columns show, or else that any column does. */
  private DecimalMark mark(TableLayout layout, int[] columns, Separator separator) {
    if (givenMark != null) {
      return givenMark;
    }
    for (int[] searched : List.of(columns, IntStream.range(0, layout.width()).toArray())) {
      for (Row row : layout.body()) {
        for (int column : searched) {
          for (DecimalMark mark : DecimalMark.values()) {
            if (mark.isShownBy(row.cell(column))) {
              return mark;
            }
          }
        }
      }
    }
    // Semicolons come from places where 1.234 is over a thousand: COMMA will ask about those.
    boolean doubtful =
        separator == Separator.SEMICOLON
            && layout.body().stream()
                .flatMap(row -> IntStream.of(columns).mapToObj(row::cell))
                .anyMatch(DecimalMark.COMMA::mightMisread);
    return doubtful ? DecimalMark.COMMA : DecimalMark.POINT;
  }

  /** Gathers the wanted cells of each row of values. */
  private final class Body {
    private final TableLayout layout;
    private final int[] columns;
    private final DecimalMark mark;
    private final Row first;
    private final DoubleList values = new DoubleList();
    private final Categories categories = new Categories();
    private Row last;

    Body(TableLayout layout, int[] columns, DecimalMark mark) {
      this.layout = layout;
      this.columns = columns;
      this.mark = mark;
      first = layout.body().get(0);
      last = first;
    }

    void add(Row row) {
      if (row.isRemark() && (layout.mightBeLabelled(row) || mightBeCategory(row))) {
        throw new FileException(
            file,
            row.line(),
            quote(row.cell(0))
                + " could begin a comment or be a label; remove the line or the '#'");
      }
      if (row.line() < first.line() || row.isRemark()) {
        return;
      }
      if (row.cells().size() < layout.width() || row.width() > layout.width()) {
        throw new FileException(
            file,
            row.line(),
            String.format(
                "the table's width is %s, but that of %s is %s",
                layout.width(), quote(String.join(" | ", row.cells())), row.cells().size()));
      }
      if (values.size() + categories.size() > Limits.MOST_VALUES - columns.length) {
        throw new FileException(file, row.line(), "there are more values than an array can hold");
      }
      for (int column : columns) {
        if (asCategories) {
          categories.add(label(row, column));
        } else {
          values.add(value(row, column));
        }
      }
      last = row;
    }

    Values values() {
      if (SUMMARY.matcher(last.cell(0)).matches()) {
        throw new FileException(
            file, last.line(), quote(last.cell(0)) + " looks like a summary row; remove it");
      }
      String from = layout.label(columns[0]);
      String to = layout.label(columns[columns.length - 1]);
      boolean range =
          IntStream.range(0, columns.length).allMatch(k -> columns[k] == columns[0] + k);
      String column =
          columns.length == 1
              ? "column " + from
              : "columns "
                  + (range
                      ? from + " to " + to
                      : IntStream.of(columns)
                          .mapToObj(layout::label)
                          .collect(Collectors.joining(", ")));
      String origin = file + ", " + column + ", lines " + first.line() + " to " + last.line();
      // With no choice made, a lone row is a plain array.
      return asCategories
          ? categories.values(origin)
          : Values.dense(values.drain(), choice == null ? 1 : columns.length, origin);
    }

    private boolean mightBeCategory(Row row) {
      return asCategories
          && columns[0] == 0
          && row.width() == layout.width()
          && row.cell(0).matches("(?s)#\\S.*");
    }

    private String label(Row row, int column) {
      if (row.cell(column).isEmpty()) {
        throw new FileException(
            file,
            row.line(),
            "the cell in column "
                + layout.label(column)
                + " is empty; give it a label, such as 'none'");
      }
      return row.cell(column);
    }

    private double value(Row row, int column) {
      String cell = row.cell(column);
      double value = mark.parse(cell);
      if (Double.isFinite(value) && (givenMark != null || !mark.mightMisread(cell))) {
        return value;
      }
      if (allowsInfinity && INFINITY.matcher(cell).matches()) {
        return "-\u2212".indexOf(cell.charAt(0)) < 0
            ? Double.POSITIVE_INFINITY
            : Double.NEGATIVE_INFINITY;
      }
      String place = layout.width() == 1 ? "" : " in column " + layout.label(column);
      String subject = cell.isEmpty() ? "the cell" : quote(cell);
      throw new FileException(file, row.line(), subject + place + " " + fault(cell, value));
    }

    private String fault(String cell, double value) {
      if (cell.isEmpty()) {
        return "is empty";
      }
      if (Double.isFinite(value)) {
        return "could be a fraction or have its thousands marked;"
            + " add --decimal point or --decimal comma";
      }
      if (Double.isInfinite(value)) {
        return "is too large for double precision";
      }
      if (mark.opposite().reads(cell)) {
        return mark == DecimalMark.POINT
            ? "has a decimal comma, but the file is read with decimal points (see --decimal)"
            : "has a decimal point, but the file is read with decimal commas (see --decimal)";
      }
      return Cell.isPlaceholder(cell) ? "is not a finite number" : "is not a number";
    }
  }
}
