package dev.conjugo.kernels.internal.compiler.syntax;

import java.util.List;
import java.util.Locale;

/** Cuts a formula into tokens, one at a time. */
public final class Lexer {
  public enum Kind {
    NUMBER,
    NAME,
    SYMBOL,
    END
  }

  public record Token(Kind kind, String text, Span span) {
    public boolean is(String symbol) {
      return kind == Kind.SYMBOL && text.equals(symbol);
    }
  }

  private static final List<String> KEYWORDS = List.of("where", "and", "or");
  private static final List<String> PAIRS = List.of("..", "<=", ">=", "==", "!=");
  private static final String SINGLES = "+-*/^()[],:;=<>";
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  private final String source;
  private int at;

  public Lexer(String source) {
    this.source = source;
  }

  public static boolean isName(String text) {
    return text.matches("[\\p{L}_][\\p{L}_0-9]*") && !KEYWORDS.contains(text);
  }

  public Token next() {
    int afterLast = at;
    skipBlanks();
    int start = at;
    if (at == source.length()) {
      return new Token(Kind.END, "", new Span(source, afterLast, afterLast));
    }
    if (isDigit(at) || (peek(at) == '.' && isDigit(at + 1))) {
      skipNumber();
      return token(Kind.NUMBER, start);
    }
    if (isLetter(at)) {
      while (isLetter(at) || isDigit(at)) {
        at++;
      }
      return token(KEYWORDS.contains(source.substring(start, at)) ? Kind.SYMBOL : Kind.NAME, start);
    }
    if (source.startsWith("**", at)) {
      at += 2;
      return new Token(Kind.SYMBOL, "^", new Span(source, start, at));
    }
    for (String pair : PAIRS) {
      if (source.startsWith(pair, at)) {
        at += 2;
        return token(Kind.SYMBOL, start);
      }
    }
    if (SINGLES.indexOf(peek(at)) < 0) {
      var span = new Span(source, at, source.offsetByCodePoints(at, 1));
      throw span.error(
          String.format(
              Locale.ROOT,
              "Unexpected character '%s' (U+%04X).",
              span.quote(),
              source.codePointAt(at)));
    }
    at++;
    return token(Kind.SYMBOL, start);
  }

  /** The token that {@link #next} will give after skipping this many. */
  Token peekToken(int skipped) {
    var ahead = new Lexer(source);
    ahead.at = at;
    for (int k = 0; k < skipped; k++) {
      ahead.next();
    }
    return ahead.next();
  }

  private Token token(Kind kind, int start) {
    return new Token(kind, source.substring(start, at), new Span(source, start, at));
  }

  private void skipBlanks() {
    for (boolean inComment = false; at < source.length(); at++) {
      char c = peek(at);
      inComment = c == '#' || (inComment && c != '\n' && c != '\r');
      if (!inComment
          && !Character.isWhitespace(c)
          && !Character.isSpaceChar(c)
          && c != BYTE_ORDER_MARK) {
        return;
      }
    }
  }

  private void skipNumber() {
    skipDigits();
    if (peek(at) == '.' && peek(at + 1) != '.') {
      at++;
      skipDigits();
    }
    int digits = at + (peek(at + 1) == '+' || peek(at + 1) == '-' ? 2 : 1);
    if ((peek(at) == 'e' || peek(at) == 'E') && isDigit(digits)) {
      at = digits;
      skipDigits();
    }
  }

  private void skipDigits() {
    while (isDigit(at)) {
      at++;
    }
  }

  private char peek(int position) {
    return position < source.length() ? source.charAt(position) : ' ';
  }

  private boolean isDigit(int position) {
    return peek(position) >= '0' && peek(position) <= '9';
  }

  private boolean isLetter(int position) {
    return Character.isLetter(peek(position)) || peek(position) == '_';
  }
}
