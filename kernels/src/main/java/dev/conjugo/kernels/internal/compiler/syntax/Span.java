package dev.conjugo.kernels.internal.compiler.syntax;

import dev.conjugo.kernels.FormulaException;

/** A stretch of a formula's text, from {@code start} up to {@code end}. */
public record Span(String source, int start, int end) {
  private static final int CONTEXT = 50;

  /** The text, cut short if it is long, and safe to print. */
  public String quote() {
    int shown = Math.min(end, start + CONTEXT);
    return printable(start, shown) + (shown < end ? "..." : "");
  }

  Span through(Span last) {
    return new Span(source, start, last.end);
  }

  /** An error that shows this stretch, underlined, in its line. The cause is a format. */
  @SuppressWarnings("AnnotateFormatMethod") // That annotation would be a dependency.
  public FormulaException error(String cause, Object... arguments) {
    int lineStart = source.lastIndexOf('\n', start - 1) + 1;
    int lineEnd = source.indexOf('\n', start) < 0 ? source.length() : source.indexOf('\n', start);
    long line = 1 + source.substring(0, lineStart).chars().filter(c -> c == '\n').count();
    String place = source.strip().indexOf('\n') < 0 ? "column " : "line " + line + ", column ";
    int from = Math.max(lineStart, start - CONTEXT);
    int to = Math.min(lineEnd, start + CONTEXT);
    String lead = (from > lineStart ? "..." : "") + printable(from, start);
    String shown = lead + printable(start, to) + (to < lineEnd ? "..." : "");
    String marks = " ".repeat(lead.length()) + "^".repeat(Math.max(1, Math.min(end, to) - start));
    String where = "\nAt " + place + (start - lineStart + 1) + ":\n  " + shown + "\n  " + marks;
    return new FormulaException(cause.formatted(arguments) + where);
  }

  private String printable(int from, int to) {
    return source.substring(from, to).replaceAll("\\p{Cc}", " ");
  }
}
