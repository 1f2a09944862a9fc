package dev.conjugo.cli.internal.output;

import com.fasterxml.jackson.core.io.NumberOutput;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import dev.conjugo.Unknown;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Numbers as text, in the fewest digits that read back exactly. */
public final class Csv {
  /** A spreadsheet would run such a cell as a formula. */
  private static final Pattern FORMULA = Pattern.compile("(?s)(?!-\\d+$)[-+=@].*");

  private Csv() {}

  /** A line for each row of a matrix, and else for each value. With labels it is a table. */
  public static void write(Solution solution, List<Integer> shape, Writer out) throws IOException {
    int width = shape.size() == 2 ? shape.get(1) : 1;
    double[] x = solution.x();
    if (solution.unknowns().stream().anyMatch(solution.labels()::occurIn)) {
      table(solution, out);
    } else {
      for (int k = 0; k < x.length; k++) {
        out.write(NumberOutput.toString(x[k], true));
        out.write((k + 1) % width == 0 ? '\n' : ',');
      }
    }
    out.flush();
  }

  private static void table(Solution solution, Writer out) throws IOException {
    int rank =
        solution.unknowns().stream().mapToInt(unknown -> unknown.shape().size()).max().orElse(0);
    CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
    var cells = new ArrayList<>(List.of("name", "value"));
    cells.addAll(
        1,
        IntStream.rangeClosed(1, rank)
            .mapToObj(axis -> rank == 1 ? "index" : "index" + axis)
            .toList());
    csv.writeRecord(cells);
    for (Unknown unknown : solution.unknowns()) {
      List<Integer> shape = unknown.shape();
      List<List<String>> labels =
          IntStream.range(0, shape.size())
              .mapToObj(axis -> solution.labels().of(unknown, axis))
              .toList();
      Collections.fill(cells, "");
      cells.set(0, unknown.name());
      for (int k = 0; k < unknown.size(); k++) {
        for (int axis = shape.size() - 1, rest = k; axis >= 0; rest /= shape.get(axis--)) {
          int index = rest % shape.get(axis);
          cells.set(
              1 + axis,
              labels.get(axis).isEmpty()
                  ? Integer.toString(index + 1)
                  : asText(labels.get(axis).get(index)));
        }
        cells.set(1 + rank, NumberOutput.toString(solution.x()[unknown.offset() + k], true));
        csv.writeRecord(cells);
      }
    }
    csv.flush();
  }

  private static String asText(String label) {
    return FORMULA.matcher(label).matches() ? "'" + label : label;
  }
}
