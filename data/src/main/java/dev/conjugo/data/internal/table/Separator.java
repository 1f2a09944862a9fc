package dev.conjugo.data.internal.table;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What stands between the cells of a text table. */
enum Separator {
  TAB('\t'),
  SEMICOLON(';'),
  BAR('|'),
  COMMA(','),
  /** Any run of blanks. */
  SPACES(' '),
  /** One cell a line. */
  NONE('\0');

  /** A table's last lines show its form, whatever titles stand above it. */
  static final int TELLING_LINES = 15;

  private static final int MOST_CELLS = 1 << 23;
  private static final Pattern QUOTED = Pattern.compile("\"[^\"]*\"");
  private static final Pattern WORD = Pattern.compile("\"([^\"]*)\"|(?:^#\\s*)?\\S+");
  private static final Pattern DIGIT = Pattern.compile("\\d");

  private final char symbol;

  Separator(char symbol) {
    this.symbol = symbol;
  }

  /** The separator of the sample, taking any comma between numbers for one. */
  static Separator of(String sample) {
    List<String> lines =
        sample
            .lines()
            .filter(line -> DIGIT.matcher(line).find() && !line.stripLeading().startsWith("# "))
            .toList();
    List<String> last =
        lines.subList(Math.max(0, lines.size() - TELLING_LINES), lines.size()).stream()
            .map(line -> QUOTED.matcher(line).replaceAll("0"))
            .toList();
    for (Separator separator : values()) {
      long count = last.stream().filter(separator::splits).count();
      boolean closes = count > 0 && separator.splits(last.get(last.size() - 1));
      if (count > last.size() / 2 || (closes && separator.isUnmistakable())) {
        return separator;
      }
    }
    return NONE;
  }

  private boolean isUnmistakable() {
    return this == SEMICOLON || this == BAR;
  }

  private boolean splits(String line) {
    if (this == COMMA) {
      String[] words = line.strip().split("\\s+", 0);
      if (words.length > 1 && Arrays.stream(words).allMatch(Separator::isCommaFraction)) {
        return false;
      }
    }
    return line.strip().indexOf(symbol) >= 0;
  }

  private static boolean isCommaFraction(String word) {
    return !word.endsWith(",") && !word.startsWith(",") && DecimalMark.COMMA.reads(word);
  }

  /** The rows of a sample, which may end within quotes, without the blank ones. */
  List<Row> rows(String sample) {
    return rows(new StringReader(sample), true).toList();
  }

  /** The rows of a whole text, lazily, without the blank ones. */
  Stream<Row> rows(Reader text) {
    return rows(text, false);
  }

  private Stream<Row> rows(Reader text, boolean mayEndInQuotes) {
    return CsvReader.builder()
        .fieldSeparator(this == SPACES ? NONE.symbol : symbol)
        .quoteCharacter(this == SPACES ? '\1' : '"')
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
        .allowUnclosedQuote(mayEndInQuotes)
        .allowExtraCharsAfterClosingQuote(true)
        .build(CsvRecordHandler.builder().maxFields(MOST_CELLS).build(), text)
        .stream()
        .filter(record -> !isBlank(record))
        .map(record -> new Row(record.getStartingLineNumber(), cells(record)));
  }

  /** A line of "" alone is not blank: it is how a single column shows an empty cell. */
  private static boolean isBlank(CsvRecord record) {
    for (int k = 0; k < record.getFieldCount(); k++) {
      if (!record.getField(k).isBlank()) {
        return false;
      }
    }
    return record.getFieldCount() > 1 || !record.getField(0).isEmpty();
  }

  private List<String> cells(CsvRecord record) {
    List<String> cells = new ArrayList<>(record.getFieldCount());
    if (this == SPACES) {
      for (Matcher word = WORD.matcher(record.getField(0).strip()); word.find(); ) {
        cells.add(word.group(word.start(1) < 0 ? 0 : 1));
      }
    } else {
      for (int k = 0; k < record.getFieldCount(); k++) {
        cells.add(trimmed(record.getField(k)));
      }
    }
    return cells;
  }

  /** Quotes are still there if a space stood before them. */
  private static String trimmed(String field) {
    String cell = field.strip();
    boolean quoted = cell.length() > 1 && cell.startsWith("\"") && cell.endsWith("\"");
    return quoted ? cell.substring(1, cell.length() - 1).strip() : cell;
  }
}
