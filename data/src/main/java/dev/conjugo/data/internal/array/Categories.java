package dev.conjugo.data.internal.array;

import java.math.BigInteger;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Numbers the labels of a column from 1. They are sorted, so that the order of the rows does not
 * matter.
 */
public final class Categories {
  private static final Pattern SPACES = Pattern.compile("[\\p{javaWhitespace}\\p{Z}]+");

  /** A spreadsheet or pandas may save the id 7 as 7.0. Leading zeros are part of a label. */
  private static final Pattern ID = Pattern.compile("(-?\\d+)([.,]0{1,2})?");

  private final Map<String, Integer> firstSeen = new HashMap<>();
  private final DoubleList rows = new DoubleList();

  public void add(String cell) {
    rows.add(firstSeen.computeIfAbsent(cell, unused -> firstSeen.size()));
  }

  public int size() {
    return rows.size();
  }

  /** One spelling for what looks alike: the kind of spaces, and how accents are encoded. */
  private static String label(String cell) {
    String label =
        SPACES.matcher(Normalizer.normalize(cell, Normalizer.Form.NFC)).replaceAll(" ").strip();
    Matcher id = ID.matcher(label);
    return id.matches() ? id.group(1) : label;
  }

  public Values values(String origin) {
    var ofCell = new HashMap<String, String>();
    firstSeen.keySet().forEach(cell -> ofCell.put(cell, label(cell)));
    boolean ids = ofCell.values().stream().allMatch(label -> ID.matcher(label).matches());
    Comparator<String> order =
        ids
            ? Comparator.<String, BigInteger>comparing(BigInteger::new)
                .thenComparing(Comparator.naturalOrder())
            : Comparator.naturalOrder();
    List<String> labels = ofCell.values().stream().distinct().sorted(order).toList();
    int[] numbers = new int[firstSeen.size()];
    firstSeen.forEach(
        (cell, seen) ->
            numbers[seen] = 1 + Collections.binarySearch(labels, ofCell.get(cell), order));
    double[] values = rows.drain();
    Arrays.setAll(values, row -> numbers[(int) values[row]]);
    return Values.categories(values, labels, origin);
  }
}
