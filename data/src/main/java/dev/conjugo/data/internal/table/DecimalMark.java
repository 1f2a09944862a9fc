package dev.conjugo.data.internal.table;

import dev.conjugo.data.internal.input.DecimalParser;
import java.util.regex.Pattern;

/** The two ways to write a number: 1,234.5 and 1.234,5. */
public enum DecimalMark {
  POINT('.', ','),
  COMMA(',', '.');

  /** Marks that only ever group thousands: apostrophes and the spaces that do not break. */
  private static final String GROUPING = "'\u2019\u00a0\u2009\u202f";

  private final char mark;
  private final char other;
  private final Pattern number;

  DecimalMark(char mark, char other) {
    this.mark = mark;
    this.other = other;
    String whole = "[1-9]\\d{0,2}(?:[" + other + GROUPING + "]\\d{3}){1,6}|\\d+";
    String digits = "(?:" + whole + ")(?:[" + mark + "]\\d*)?|[" + mark + "]\\d+";
    number = Pattern.compile("[-+\u2212]?(?:" + digits + ")(?:[eEdD][-+\u2212]?\\d+)?");
  }

  DecimalMark opposite() {
    return this == POINT ? COMMA : POINT;
  }

  boolean reads(String cell) {
    return number.matcher(cell).matches();
  }

  /** Whether the cell is a number with this mark and not with the other. */
  boolean isShownBy(String cell) {
    return reads(cell) && !opposite().reads(cell);
  }

  /** Whether the cell is like 1,234 to POINT: thousands here, but a fraction to the other mark. */
  boolean mightMisread(String cell) {
    return cell.indexOf(other) >= 0 && reads(cell) && opposite().reads(cell);
  }

  /** The cell's value, or NaN if it is not a number with this mark. */
  double parse(String cell) {
    if (isPlain(cell)) {
      return DecimalParser.parse(cell.replace(mark, '.'));
    }
    return reads(cell) ? DecimalParser.parse(plain(cell)) : Double.NaN;
  }

  /** Nearly every cell is plain, and is spared the pattern. */
  private boolean isPlain(String cell) {
    for (int k = 0; k < cell.length(); k++) {
      char c = cell.charAt(k);
      if ((c < '0' || c > '9') && c != mark && c != '-' && c != '+' && c != 'e' && c != 'E') {
        return false;
      }
    }
    return true;
  }

  private String plain(String cell) {
    var plain = new StringBuilder();
    for (int k = 0; k < cell.length(); k++) {
      char c = cell.charAt(k);
      if (c != other && GROUPING.indexOf(c) < 0) {
        plain.append(c == mark ? '.' : c == '\u2212' ? '-' : c == 'd' || c == 'D' ? 'e' : c);
      }
    }
    return plain.toString();
  }
}
