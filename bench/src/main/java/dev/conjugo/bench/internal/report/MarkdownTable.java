package dev.conjugo.bench.internal.report;

import dev.conjugo.compare.internal.page.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** A table that prints as Markdown, and converts to the kind that pages and terminals show. */
public final class MarkdownTable {
  private final String caption;
  private final List<String> header;
  private final List<List<String>> rows = new ArrayList<>();

  public MarkdownTable(String caption, String... header) {
    this.caption = caption;
    this.header = List.of(header);
  }

  public MarkdownTable row(String... cells) {
    rows.add(List.of(cells));
    return this;
  }

  public List<List<String>> rows() {
    return List.copyOf(rows);
  }

  public Table table() {
    var table = new Table(caption, header);
    rows.forEach(table::row);
    return table;
  }

  public String markdown() {
    return escape(caption)
        + "\n\n"
        + line(header)
        + "|---".repeat(header.size())
        + "|\n"
        + rows.stream().map(MarkdownTable::line).collect(Collectors.joining());
  }

  private static String line(List<String> cells) {
    return cells.stream()
        .map(MarkdownTable::escape)
        .collect(Collectors.joining(" | ", "| ", " |\n"));
  }

  private static String escape(String text) {
    return text.replaceAll("[|<*\\\\]", "\\\\$0").replaceAll("\\R", " ");
  }
}
