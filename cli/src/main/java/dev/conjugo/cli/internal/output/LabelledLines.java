package dev.conjugo.cli.internal.output;

import java.io.PrintWriter;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** Labelled lines for people, in order. */
public final class LabelledLines {
  private final Map<String, String> lines = new LinkedHashMap<>();

  /** Adds a line, unless its text is empty. */
  public LabelledLines add(String label, String text) {
    if (!text.isEmpty()) {
      lines.put(label, text);
    }
    return this;
  }

  public Map<String, String> asMap() {
    return Collections.unmodifiableMap(lines);
  }

  /** Prints the labels in one column and the texts in another. */
  public void print(PrintWriter out, String indent) {
    int width = 2 + lines.keySet().stream().mapToInt(String::length).max().orElse(0);
    for (Map.Entry<String, String> line : lines.entrySet()) {
      String label = line.getKey();
      String text = line.getValue().replace("\n", "\n" + indent + " ".repeat(width));
      out.println(indent + label + " ".repeat(width - label.length()) + text);
    }
  }
}
