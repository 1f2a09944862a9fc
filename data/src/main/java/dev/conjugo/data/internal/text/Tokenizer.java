package dev.conjugo.data.internal.text;

import static dev.conjugo.data.internal.input.FileException.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.conjugo.data.internal.input.DecimalParser;
import dev.conjugo.data.internal.input.FileException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Reads lines of words between blanks, straight from their bytes, and passes over comments. */
public final class Tokenizer {
  /** This much of a word is always in the buffer, so that parsing it never has to refill. */
  private static final int LONGEST = 1 << 12;

  private final InputStream in;
  private final Path file;
  private final char comment;
  private final DecimalParser decimal = new DecimalParser();

  /** A line end stands after the last byte, to stop every scan. */
  private final byte[] buffer = new byte[1 << 16];

  private final ByteBuffer view = ByteBuffer.wrap(buffer);
  private long discarded;
  private int end;
  private int at;
  private int word;
  private long line = 1;
  private boolean drained;

  public Tokenizer(InputStream in, Path file, char comment) {
    this.in = in;
    this.file = file;
    this.comment = comment;
  }

  public Path file() {
    return file;
  }

  public long line() {
    return line;
  }

  /** The next line that is not blank, whole, even if it looks like a comment. */
  public String banner() throws IOException {
    while (!hasWord() && at < end && buffer[at] != comment) {
      endLine();
    }
    int from = at;
    while (!isLineEnd(buffer[at]) && at - from < LONGEST) {
      at++;
    }
    String banner = new String(buffer, from, at - from, UTF_8);
    skipToLineEnd();
    return banner;
  }

  /** Goes from a line's end to the next word below it; false if there is none. */
  public boolean nextLine() throws IOException {
    while (!hasWord()) {
      skipToLineEnd();
      if (at == end) {
        return false;
      }
      endLine();
    }
    return true;
  }

  /** Goes to the line's next word; false if there is none. */
  public boolean hasWord() throws IOException {
    for (fill(); isBlank(buffer[at]); fill()) {
      at++;
    }
    word = at;
    return !isLineEnd(buffer[at]) && buffer[at] != comment;
  }

  /** Takes this character if it is next. */
  public boolean take(char symbol) {
    boolean next = buffer[at] == symbol;
    at += next ? 1 : 0;
    return next;
  }

  /** Takes the digits that are next: their value up to 2^59, or -1 if there are none. */
  public long digits() {
    int next = buffer[at] == '+' ? at + 1 : at;
    int first = next;
    long value = 0;
    for (; buffer[next] >= '0' && buffer[next] <= '9'; next++) {
      value = Math.min(10 * value + buffer[next] - '0', 1L << 59);
    }
    at = next;
    return next == first ? -1 : value;
  }

  /** The rest of the word as a whole number, or -1 if it is none. */
  long whole() {
    long value = digits();
    return atWordEnd() ? value : -1;
  }

  /** The rest of the word as a number, or NaN if it is none. */
  public double number() {
    double value = decimal.parse(buffer, at);
    at = decimal.end();
    return atWordEnd() ? value : Double.NaN;
  }

  /** Takes the whole of the word that was last begun. */
  public String text() {
    at = word;
    while (!atWordEnd()) {
      at++;
    }
    return new String(buffer, word, at - word, UTF_8);
  }

  /** Goes past the end of this line, to bytes that are not text. */
  public void beginBytes() throws IOException {
    skipToLineEnd();
    at += at < end ? 1 : 0;
  }

  /** Takes a few of those; null if the file ends first. */
  public @Nullable ByteBuffer bytes(int count) throws IOException {
    fill();
    if (end - at < count) {
      return null;
    }
    at += count;
    return view.position(at - count);
  }

  /** The bytes that have been taken. */
  public long offset() {
    return discarded + at;
  }

  public FileException fault(String cause) {
    return new FileException(file, line, cause);
  }

  /** The fault of a value that is not finite, which the word holds in this role. */
  public FileException badNumber(String role, double value) {
    String cause = Double.isNaN(value) ? "not a finite number" : "too large for double precision";
    return fault(role + " " + quote(text()) + " is " + cause);
  }

  private boolean atWordEnd() {
    if (at - word >= LONGEST) {
      throw fault("a word has more than " + LONGEST + " characters");
    }
    byte next = buffer[at];
    return isBlank(next) || isLineEnd(next) || next == comment;
  }

  public void skipToLineEnd() throws IOException {
    for (fill(); !isLineEnd(buffer[at]); fill()) {
      at++;
    }
  }

  private void endLine() {
    at += buffer[at] == '\r' && at + 1 < end && buffer[at + 1] == '\n' ? 2 : 1;
    line++;
  }

  private void fill() throws IOException {
    if (end - at <= LONGEST && !drained) {
      refill();
    }
  }

  private void refill() throws IOException {
    System.arraycopy(buffer, at, buffer, 0, end - at);
    discarded += at;
    end -= at;
    at = 0;
    try {
      while (end <= LONGEST && !drained) {
        int count = in.read(buffer, end, buffer.length - 1 - end);
        drained = count < 0;
        end += Math.max(count, 0);
      }
    } catch (EOFException | ZipException e) {
      while (at < end) {
        line += buffer[at++] == '\n' ? 1 : 0;
      }
      throw fault("the gzip stream is " + (e instanceof ZipException ? "damaged" : "cut short"));
    }
    buffer[end] = '\n';
  }

  private static boolean isBlank(byte next) {
    return next == ' ' || next == '\t';
  }

  private static boolean isLineEnd(byte next) {
    return next == '\n' || next == '\r';
  }
}
