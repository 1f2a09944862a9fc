package dev.conjugo.data.internal.table;

import java.util.ArrayList;
import java.util.List;

/** A record of a text table, its cells trimmed, and the line that it starts on. */
record Row(long line, List<String> cells) {
  /** The cell in this column, from 0; empty past the row's end. */
  String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  /** The number of cells up to the last that holds anything. */
  int width() {
    int width = cells.size();
    while (width > 0 && cells.get(width - 1).isEmpty()) {
      width--;
    }
    return width;
  }

  /** Whether it is a comment or a code fence. A spreadsheet's #N/A is neither. */
  boolean isRemark() {
    String first = cell(0);
    return first.startsWith("```") || (first.startsWith("#") && !Cell.isPlaceholder(first));
  }

  /** A comment as the header that it may be: numpy.savetxt writes its header behind "# ". */
  Row uncommented() {
    if (!isRemark() || !cell(0).startsWith("#")) {
      return this;
    }
    List<String> names = new ArrayList<>(cells);
    names.set(0, cell(0).substring(1).strip());
    return new Row(line, names);
  }
}
