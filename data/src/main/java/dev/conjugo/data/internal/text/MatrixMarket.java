package dev.conjugo.data.internal.text;

import static dev.conjugo.data.internal.input.FileException.quote;

import dev.conjugo.data.internal.array.DoubleList;
import dev.conjugo.data.internal.array.Triplets;
import dev.conjugo.data.internal.array.Values;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** NIST's Matrix Market exchange format, for real matrices. */
public final class MatrixMarket {
  private static final Pattern BANNER = Pattern.compile("(?i)%%? ?MatrixMarket\\h*");
  private static final List<String> FIELDS =
      List.of("real", "double", "integer", "unsigned-integer", "pattern");
  private static final List<String> SYMMETRIES =
      List.of("general", "symmetric", "skew-symmetric", "hermitian");

  private final Tokenizer words;
  private final boolean coordinate;
  private final boolean pattern;
  private final String symmetry;

  /** What an entry's mirror image is multiplied by; 0 if it has none. */
  private final int mirror;

  private final int rows;
  private final int cols;
  private final long count;

  /** Reads the banner and the size line. */
  private MatrixMarket(Tokenizer words) throws IOException {
    this.words = words;
    String[] kind =
        BANNER.matcher(words.banner()).replaceFirst("").toLowerCase(Locale.ROOT).split("\\h+", 0);
    if (kind.length != 4) {
      throw words.fault("the banner must be like '%%MatrixMarket matrix coordinate real general'");
    }
    requireAmong(kind[0], "object", List.of("matrix"));
    requireAmong(kind[1], "format", List.of("coordinate", "array"));
    requireAmong(kind[2], "field", FIELDS);
    requireAmong(kind[3], "symmetry", SYMMETRIES);
    coordinate = kind[1].equals("coordinate");
    pattern = kind[2].equals("pattern");
    symmetry = kind[3];
    mirror = symmetry.equals("general") ? 0 : symmetry.equals("skew-symmetric") ? -1 : 1;
    if (pattern && !coordinate) {
      throw words.fault("a pattern needs the coordinate format");
    }
    if (!words.nextLine()) {
      throw words.fault("it is cut short before the line of its sizes");
    }
    rows = whole("number of rows", 1, Limits.MOST_VALUES - 1);
    cols = whole("number of columns", 1, Limits.MOST_VALUES - 1);
    if (mirror != 0 && rows != cols) {
      throw words.fault("a " + symmetry + " matrix must be square, not " + rows + " x " + cols);
    }
    if (!coordinate && (long) rows * cols > Limits.MOST_VALUES) {
      throw words.fault(rows + " x " + cols + " values are more than one array can hold");
    }
    long stored = mirror == 0 ? (long) rows * cols : rows * ((long) rows + mirror) / 2;
    count = coordinate ? whole("number of entries", 0, Limits.MOST_VALUES) : stored;
    endLine("the sizes");
  }

  public static boolean begins(String head) {
    // Even with a spoiled banner: as a table, the line of sizes would pass for a row.
    return head.strip().lines().limit(1).anyMatch(line -> BANNER.matcher(line).find());
  }

  public static Values read(InputStream in, Path file) throws IOException {
    var reader = new MatrixMarket(new Tokenizer(in, file, '%'));
    String origin = file + ", Matrix Market, " + reader.symmetry;
    return reader.coordinate ? reader.sparse(origin) : reader.dense(origin);
  }

  private Values sparse(String origin) throws IOException {
    var entries = new Triplets(rows, cols, words.file() + ", line " + words.line());
    int side = 0;
    long firstMixed = 0;
    for (long done = 0; hasEntry(done); done++) {
      int row = whole("row", 1, rows) - 1;
      int column = whole("column", 1, cols) - 1;
      double value = pattern ? 1 : value();
      endLine("the entry");
      entries.add(row, column, value);
      if (mirror != 0 && row != column) {
        if (firstMixed == 0 && side == Integer.signum(column - row)) {
          firstMixed = words.line();
        }
        side = Integer.signum(row - column);
        entries.add(column, row, mirror * value);
      } else if (mirror < 0 && value != 0) {
        throw words.fault("a skew-symmetric matrix has only zeros on its diagonal");
      }
    }
    if (firstMixed > 0) {
      requireOneOfEachPair(entries, firstMixed);
    }
    return Values.sparse(entries.matrix(), origin);
  }

  /** Were an entry and its mirror image both given, mirroring would double them in silence. */
  private void requireOneOfEachPair(Triplets entries, long line) {
    long[] given = new long[entries.size()];
    int count = 0;
    for (int k = 0; k < entries.size(); k += entries.row(k) == entries.column(k) ? 1 : 2) {
      given[count++] = (long) entries.row(k) * cols + entries.column(k);
    }
    Arrays.sort(given, 0, count);
    for (int k = 0; k < count; k++) {
      long row = given[k] / cols;
      long column = given[k] % cols;
      if (row < column && Arrays.binarySearch(given, 0, count, column * cols + row) >= 0) {
        throw new FileException(
            words.file(),
            line,
            "a %s file gives one triangle, or else one entry of each pair, but this one has both (%s, %s) and (%s, %s)"
                .formatted(symmetry, row + 1, column + 1, column + 1, row + 1));
      }
    }
  }

  /** The values come column by column; with a symmetry, only those of the lower triangle. */
  private Values dense(String origin) throws IOException {
    var stored = new DoubleList();
    while (hasEntry(stored.size())) {
      stored.add(value());
      endLine("the value; an array has one a line, column by column");
    }
    double[] values = new double[rows * cols];
    for (int column = 0, next = 0; column < cols; column++) {
      for (int row = mirror == 0 ? 0 : mirror > 0 ? column : column + 1; row < rows; row++) {
        double value = stored.get(next++);
        values[row * cols + column] = value;
        if (mirror != 0) {
          values[column * cols + row] = mirror * value;
        }
      }
    }
    return Values.dense(values, cols, origin);
  }

  private boolean hasEntry(long done) throws IOException {
    boolean more = words.nextLine();
    if (more && done == count) {
      throw words.fault("there are more than the " + count + " entries that its sizes promise");
    }
    if (!more && done < count) {
      throw words.fault("it is cut short after " + done + " of its " + count + " entries");
    }
    return more;
  }

  private int whole(String role, int least, int most) throws IOException {
    requireWord(role);
    long number = words.whole();
    if (number < least || number > most) {
      throw words.fault(
          "the %s is %s, not a whole number from %s to %s"
              .formatted(role, quote(words.text()), least, most));
    }
    return (int) number;
  }

  private double value() throws IOException {
    requireWord("value");
    double value = words.number();
    if (!Double.isFinite(value)) {
      throw words.badNumber("the value", value);
    }
    return value;
  }

  private void requireWord(String role) throws IOException {
    if (!words.hasWord()) {
      throw words.fault("the " + role + " is missing");
    }
  }

  private void endLine(String after) throws IOException {
    if (words.hasWord()) {
      throw words.fault(quote(words.text()) + " is left over after " + after);
    }
  }

  private void requireAmong(String word, String role, List<String> known) {
    if (!known.contains(word)) {
      throw words.fault(
          "the %s %s cannot be read; these can: %s"
              .formatted(role, quote(word), String.join(", ", known)));
    }
  }
}
