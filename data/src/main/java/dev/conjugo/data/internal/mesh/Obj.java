package dev.conjugo.data.internal.mesh;

import static dev.conjugo.data.internal.input.FileException.quote;

import dev.conjugo.data.internal.array.DoubleList;
import dev.conjugo.data.internal.array.IntList;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Limits;
import dev.conjugo.data.internal.input.Selection;
import dev.conjugo.data.internal.text.Tokenizer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The vertices, faces, lines and groups of Wavefront's OBJ format. A polygon becomes a fan of
 * triangles.
 */
public final class Obj {
  private static final Pattern VERTEX = Pattern.compile("(?m)^\\h*v\\h+[-+.\\d]");
  private static final Pattern NAME = Pattern.compile("(?i).*\\.obj(\\.\\w+)?");

  private final Tokenizer words;
  private final DoubleList points = new DoubleList();
  private final IntList triangles = new IntList();
  private final IntList lines = new IntList();
  private final Map<String, IntList> groups = new LinkedHashMap<>();
  private List<String> inGroups = List.of();
  private List<String> inObject = List.of();

  /** A face may come before its vertices. */
  private int highest = -1;

  private long lineOfHighest;

  private Obj(Tokenizer words) {
    this.words = words;
  }

  /**
   * Its vertices alone look like a table, so its name or a part that is asked for must tell too.
   */
  public static boolean begins(String head, Path file, List<Selection> selections) {
    return VERTEX.matcher(head).find()
        && (NAME.matcher(file.toString()).matches()
            || selections.stream().anyMatch(one -> MeshContent.isPart(one.part())));
  }

  public static MeshContent read(InputStream bytes, Path file) throws IOException {
    var reader = new Obj(new Tokenizer(bytes, file, '#'));
    while (reader.words.nextLine()) {
      reader.statement();
    }
    int count = reader.points.size() / 3;
    if (reader.highest >= count) {
      throw new FileException(
          file,
          reader.lineOfHighest,
          "it names vertex %s, but there are %s".formatted(reader.highest + 1, count));
    }
    List<Cells> cells =
        Stream.of(
                new Cells(Shape.LINES, 2, reader.lines.drain()),
                new Cells(Shape.TRIANGLES, 3, reader.triangles.drain()))
            .filter(some -> some.count() > 0)
            .toList();
    var marked = new LinkedHashMap<String, BitSet>();
    reader.groups.forEach(
        (name, nodes) ->
            marked.put(
                name, Arrays.stream(nodes.drain()).collect(BitSet::new, BitSet::set, BitSet::or)));
    return new MeshContent(file, "OBJ", reader.points.drain(), cells, marked);
  }

  private void statement() throws IOException {
    switch (words.text()) {
      case "v" -> vertex();
      case "f" -> element(3, triangles);
      case "l" -> element(2, lines);
      case "g" -> inGroups = rest();
      case "o" -> inObject = List.of(String.join(" ", rest()));
      default -> rest();
    }
  }

  /** A weight or a colour may follow. */
  private void vertex() throws IOException {
    for (int axis = 0; axis < 3; axis++) {
      if (!hasWord()) {
        throw words.fault("a vertex has %s coordinates, not 3".formatted(axis));
      }
      double coordinate = words.number();
      if (!Double.isFinite(coordinate)) {
        throw words.badNumber("the coordinate", coordinate);
      }
      points.add(coordinate);
    }
    rest();
  }

  private void element(int corners, IntList cells) throws IOException {
    int count = 0;
    for (int first = 0, last = 0; hasWord(); count++) {
      int node = node();
      first = count == 0 ? node : first;
      if (count + 1 >= corners) {
        if (corners == 3) {
          cells.add(first);
        }
        cells.add(last);
        cells.add(node);
      }
      last = node;
      mark(inGroups, node);
      mark(inObject, node);
    }
    if (count < corners) {
      throw words.fault(
          "a %s has %s vertices, and needs %s"
              .formatted(corners == 3 ? "face" : "line", count, corners));
    }
  }

  private void mark(List<String> names, int node) {
    names.forEach(name -> groups.computeIfAbsent(name, unused -> new IntList()).add(node));
  }

  /** From a word such as 7, 7/2/5 or -1, which counts back from the latest. */
  private int node() {
    boolean back = words.take('-');
    long number = words.digits();
    String word = words.text();
    long node = back ? points.size() / 3 - number : number - 1;
    if (number < 1 || node < 0 || node >= Limits.MOST_VALUES || !isNumber(word)) {
      throw words.fault(quote(word) + " is not the number of a vertex");
    }
    if (node > highest) {
      highest = (int) node;
      lineOfHighest = words.line();
    }
    return (int) node;
  }

  private static boolean isNumber(String word) {
    int at = 1;
    while (at < word.length() && Character.isDigit(word.charAt(at))) {
      at++;
    }
    return at == word.length() || word.charAt(at) == '/';
  }

  private List<String> rest() throws IOException {
    var rest = new ArrayList<String>();
    while (hasWord()) {
      rest.add(words.text());
    }
    return rest;
  }

  /** A backslash at the end of a line continues it. */
  private boolean hasWord() throws IOException {
    return words.hasWord() && (!words.take('\\') || words.nextLine());
  }
}
