package dev.conjugo.kernels.internal.compiler.syntax;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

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
  private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}_0-9]*+");
  private static final Pattern SYMBOL =
      Pattern.compile("\\*\\*|\\.\\.|[<>=!]=|[-+*/^()\\[\\],:;=<>]");
  private static final Pattern NUMBER =
      Pattern.compile("(\\d++(\\.(?!\\.)\\d*+)?|\\.\\d++)([eE][+-]?\\d++)?");

  /** Spaces of any script, byte order marks, or a comment. */
  private static final Pattern BLANK =
      Pattern.compile("[\\p{javaWhitespace}\\p{Z}\\uFEFF]++|#[^\\n\\r]*+");

  private final String source;
  private int at;

  public Lexer(String source) {
    this.source = source;
  }

  public static boolean isName(String text) {
    return NAME.matcher(text).matches() && !KEYWORDS.contains(text);
  }

  public Token next() {
    int afterLast = at;
    int start;
    do {
      start = at;
    } while (skip(BLANK));
    if (at == source.length()) {
      return new Token(Kind.END, "", new Span(source, afterLast, afterLast));
    }
    Kind kind = skip(NUMBER) ? Kind.NUMBER : skip(NAME) ? Kind.NAME : Kind.SYMBOL;
    if (kind == Kind.SYMBOL && !skip(SYMBOL)) {
      var span = new Span(source, at, source.offsetByCodePoints(at, 1));
      throw span.error("Unexpected character '%s' (U+%04X).", span.quote(), source.codePointAt(at));
    }
    String text = source.substring(start, at).replace("**", "^");
    return new Token(
        KEYWORDS.contains(text) ? Kind.SYMBOL : kind, text, new Span(source, start, at));
  }

  /** The token after the next. */
  Token peekSecond() {
    var ahead = new Lexer(source);
    ahead.at = at;
    ahead.next();
    return ahead.next();
  }

  private boolean skip(Pattern pattern) {
    Matcher match = pattern.matcher(source).region(at, source.length());
    boolean found = match.lookingAt();
    at = found ? match.end() : at;
    return found;
  }
}
