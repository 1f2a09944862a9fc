package dev.conjugo.data.internal.table;

import java.util.regex.Pattern;

/** What a cell looks like, which tells a header from the values below it. */
enum Cell {
  EMPTY,
  NUMBER,
  /** Meant as a value, though not a number: n/a, #DIV/0!, $5, 12 kg. Never taken for a name. */
  SPOILED,
  WORDS;

  private static final Pattern PLACEHOLDER =
      Pattern.compile(
          "(?i)[-+\u2212]?(nan|inf|infinity|\u221e)|n/?a|n\\.a\\.|<na>|null|none|nil|missing"
              + "|[-?.\u2013\u2014]+|#{2,15}|#n/?[av]|#[\\p{L}/0]+[!?]");
  private static final Pattern BEGINS_AS_NUMBER =
      Pattern.compile("[-+\u2212\u2013(\\[<>~\u2248='.,\\p{Sc} ]*\\p{Nd}");

  static Cell of(String text) {
    if (text.isEmpty()) {
      return EMPTY;
    }
    if (DecimalMark.POINT.reads(text) || DecimalMark.COMMA.reads(text)) {
      return NUMBER;
    }
    return isPlaceholder(text) || BEGINS_AS_NUMBER.matcher(text).lookingAt() ? SPOILED : WORDS;
  }

  /** Whether the text stands for a missing or non-finite value. */
  static boolean isPlaceholder(String text) {
    return PLACEHOLDER.matcher(text).matches();
  }
}
