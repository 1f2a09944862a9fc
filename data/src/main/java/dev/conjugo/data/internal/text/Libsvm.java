package dev.conjugo.data.internal.text;

import static dev.conjugo.data.internal.input.FileException.quote;

import dev.conjugo.Matrix;
import dev.conjugo.data.internal.array.CompressedRows;
import dev.conjugo.data.internal.array.DoubleList;
import dev.conjugo.data.internal.array.IntList;
import dev.conjugo.data.internal.array.Values;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Limits;
import dev.conjugo.data.internal.input.Selection;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The format of LIBSVM and SVMlight: a row a line, as in {@code -1 qid:7 3:0.5 17:2 # remark}. */
public final class Libsvm {
  private static final String LABEL = "label";
  private static final int TELLING_LINES = 15;
  private static final int TELLING_WORDS = 8;
  private static final Pattern BLANKS = Pattern.compile("\\s+");
  private static final Pattern NUMBER = Pattern.compile("[-+]?[\\d.]+([eE][-+]?\\d+)?");
  private static final Pattern FIRST_WORD = Pattern.compile(NUMBER + "|[\\d,:.]+|\\w+");
  private static final Pattern PAIR = Pattern.compile("(?i)qid:\\S*|[-+]?\\d+:[-+.\\w]*");
  private static final Pattern TIME = Pattern.compile("\\d\\d?:\\d\\d(\\.\\d*)?");

  private final Tokenizer words;
  private final DoubleList labels = new DoubleList();
  private final IntList starts = new IntList();
  private final IntList indices = new IntList();
  private final DoubleList values = new DoubleList();
  private int lowest = 1;
  private int highest;

  private Libsvm(Tokenizer words) {
    this.words = words;
  }

  /** Whether a text that begins so is in this format, and not a table with a column of times. */
  public static boolean begins(String head, List<Selection> selections) {
    List<List<String>> lines =
        head.lines()
            .map(line -> line.split("#", 2)[0].strip())
            .filter(line -> !line.isEmpty())
            .map(line -> BLANKS.splitAsStream(line).limit(TELLING_WORDS).toList())
            .toList();
    List<List<String>> filled = lines.stream().filter(line -> line.size() > 1).toList();
    if (filled.isEmpty()) {
      return selections.stream().anyMatch(Libsvm::isLabel)
          && lines.stream().allMatch(line -> NUMBER.matcher(line.get(0)).matches());
    }
    List<List<String>> telling = filled.stream().limit(TELLING_LINES).toList();
    if (2 * telling.stream().filter(Libsvm::isRow).count() < telling.size()) {
      return false;
    }
    return selections.stream().allMatch(selection -> selection.isWhole() || isLabel(selection))
        || !telling.stream().filter(Libsvm::isRow).allMatch(line -> hasAfterFirst(line, TIME));
  }

  public static Map<Selection, Values> read(InputStream in, Path file, List<Selection> selections)
      throws IOException {
    for (Selection selection : selections) {
      if (!selection.isWhole() && !isLabel(selection)) {
        throw new FileException(
            file,
            "a LIBSVM file has no part '%s'; give %s for its matrix or %s:label for its labels"
                .formatted(selection.part(), file.getFileName(), file.getFileName()));
      }
    }
    var reader = new Libsvm(new Tokenizer(in, file, '#'));
    while (reader.words.nextLine()) {
      reader.row();
    }
    Values matrix = reader.matrix();
    Values labels = reader.labels();
    Map<Selection, Values> parts = new HashMap<>();
    parts.put(new Selection(Selection.WHOLE, null), matrix);
    parts.put(new Selection(LABEL, null), labels);
    selections.forEach(selection -> parts.put(selection, isLabel(selection) ? labels : matrix));
    return parts;
  }

  private void row() throws IOException {
    double label = words.number();
    if (!Double.isFinite(label)) {
      throw badLabel(label);
    }
    requireCapacity(labels.size());
    labels.add(label);
    starts.add(values.size());
    while (words.hasWord()) {
      entry();
    }
  }

  private void entry() {
    long index = words.digits();
    if (index < 0 || index >= Limits.MOST_VALUES || !words.take(':')) {
      requireQuery(words.text());
      return;
    }
    double value = words.number();
    if (!Double.isFinite(value)) {
      throw words.text().endsWith(":")
          ? words.fault(quote(words.text()) + " has no value")
          : words.badNumber("the value in", value);
    }
    requireCapacity(values.size());
    lowest = Math.min(lowest, (int) index);
    highest = Math.max(highest, (int) index);
    indices.add((int) index);
    values.add(value);
  }

  /** The one word that is no entry: it groups rows for ranking, and is left out. */
  private void requireQuery(String word) {
    if (word.length() <= 4 || !word.regionMatches(true, 0, "qid:", 0, 4)) {
      throw words.fault(
          word.matches("[-+]?\\d+:.*")
              ? "the index in " + quote(word) + " is not from 0 to " + (Limits.MOST_VALUES - 1)
              : quote(word) + " is not index:value");
    }
  }

  private void requireCapacity(int count) {
    if (count == Limits.MOST_VALUES - 1) {
      throw words.fault("there are more rows or entries than one matrix can hold");
    }
  }

  private FileException badLabel(double label) {
    String word = words.text();
    if (word.contains(":")) {
      return words.fault("the line begins with " + quote(word) + ", not with a label");
    }
    return word.matches("\\d+,[\\d,]+")
        ? words.fault("the row has several labels, " + quote(word) + "; it must have one")
        : words.badNumber("the label", label);
  }

  /** Indices count from 1, unless one of them is 0. */
  private Values matrix() {
    if (labels.size() == 0) {
      throw new FileException(words.file(), "it is empty");
    }
    starts.add(values.size());
    int[] columns = indices.drain();
    for (int entry = 0; entry < columns.length; entry++) {
      columns[entry] -= lowest;
    }
    Matrix matrix =
        new CompressedRows(starts.drain(), columns, values.drain())
            .matrix(highest + 1 - lowest, words.file().toString());
    return Values.sparse(matrix, words.file() + ", LIBSVM with indices from " + lowest);
  }

  /** Their range is shown, since a formula written for -1 and 1 would take 0 and 1 in silence. */
  private Values labels() {
    double[] all = labels.drain();
    var range = Arrays.stream(all).summaryStatistics();
    return Values.dense(
        all, 1, words.file() + ", labels from " + range.getMin() + " to " + range.getMax());
  }

  private static boolean isLabel(Selection selection) {
    return LABEL.equalsIgnoreCase(selection.part());
  }

  private static boolean isRow(List<String> line) {
    return FIRST_WORD.matcher(line.get(0)).matches() && hasAfterFirst(line, PAIR);
  }

  private static boolean hasAfterFirst(List<String> line, Pattern pattern) {
    return line.stream().skip(1).allMatch(word -> pattern.matcher(word).matches());
  }
}
