package dev.conjugo.data.internal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.file.AccessMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.LongConsumer;

/** The one place where bytes become text. */
public final class Streams {
  private static final int SNIFFED_BYTES = 1 << 14;

  /** Far above the longest formula, so that the parser's own limit is the one that users meet. */
  private static final int MOST_CHARACTERS = 1 << 24;

  private Streams() {}

  /** A text file in any of the usual encodings, with its line ends as {@code \n}. */
  public static String readText(Path file) {
    try (InputStream in = new BufferedInputStream(open(file))) {
      String text = take(decode(in, file), MOST_CHARACTERS);
      if (text.length() == MOST_CHARACTERS) {
        throw new FileException(file, "it is far too long for a formula");
      }
      return text.replace("\r\n", "\n").replace('\r', '\n');
    } catch (IOException e) {
      throw new FileException(file, e);
    }
  }

  public static InputStream open(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new FileException(file, "it is a directory, not a file");
    }
    file.getFileSystem().provider().checkAccess(file, AccessMode.READ);
    // The stream of Files.newInputStream seeks, which a pipe cannot.
    return new FileInputStream(file.toFile());
  }

  /**
   * The same stream, for a buffer to read in blocks. It tells how many bytes those have come to.
   */
  public static InputStream counted(InputStream source, LongConsumer total) {
    return new FilterInputStream(source) {
      private long count;

      @Override
      public int read(byte[] bytes, int from, int length) throws IOException {
        int got = source.read(bytes, from, length);
        count += Math.max(0, got);
        total.accept(count);
        return got;
      }
    };
  }

  /** Whether the next bytes are these, given as Latin-1. Consumes nothing. */
  public static boolean startsWith(InputStream in, String signature) throws IOException {
    return new String(peek(in, signature.length()), ISO_8859_1).equals(signature);
  }

  /** The text of a stream that supports marks, without its byte-order mark. */
  public static BufferedReader decode(InputStream in, Path file) throws IOException {
    Charset charset = charset(peek(in));
    String head = head(in);
    if (head.indexOf('\0') >= 0) {
      throw new FileException(file, "it is neither text nor .npy or .npz");
    }
    return reader(in, charset);
  }

  /** The start of the text, without its byte-order mark. Consumes nothing. */
  public static String head(InputStream in) throws IOException {
    byte[] bytes = peek(in);
    String head = new String(bytes, charset(bytes));
    return head.startsWith("\uFEFF") ? head.substring(1) : head;
  }

  /** The text in bytes that are ASCII wherever it is, without its byte-order mark. */
  public static InputStream ascii(InputStream in) throws IOException {
    Charset charset = charset(peek(in));
    if (charset.name().startsWith("UTF-") && !charset.equals(UTF_8)) {
      return new AsciiStream(reader(in, charset));
    }
    in.skipNBytes(startsWith(in, "\357\273\277") ? 3 : 0);
    return in;
  }

  private static BufferedReader reader(InputStream in, Charset charset) throws IOException {
    var reader = new BufferedReader(new InputStreamReader(in, charset));
    reader.mark(1);
    if (reader.read() != '\uFEFF') {
      reader.reset();
    }
    return reader;
  }

  /** The next characters, as many as there are up to the limit. */
  public static String take(Reader reader, int limit) throws IOException {
    var text = new StringBuilder();
    char[] buffer = new char[8192];
    while (text.length() < limit) {
      int count = reader.read(buffer, 0, Math.min(buffer.length, limit - text.length()));
      if (count < 0) {
        break;
      }
      text.append(buffer, 0, count);
    }
    return text.toString();
  }

  private static Charset charset(byte[] head) {
    String start = new String(head, 0, Math.min(4, head.length), ISO_8859_1);
    if (start.equals("\377\376\0\0") || start.equals("\0\0\376\377")) {
      return Charset.forName("UTF-32");
    }
    // Without a byte-order mark, UTF-16 shows in the zero byte of an ASCII character.
    if (start.startsWith("\377\376") || start.indexOf('\0') == 1) {
      return UTF_16LE;
    }
    if (start.startsWith("\376\377") || start.indexOf('\0') == 0) {
      return UTF_16BE;
    }
    // Digits are the same in every code page, so a wrong guess can only garble a name.
    CharBuffer decoded = CharBuffer.allocate(head.length);
    boolean utf8 = !UTF_8.newDecoder().decode(ByteBuffer.wrap(head), decoded, false).isError();
    return utf8 ? UTF_8 : Charset.forName("windows-1252");
  }

  /** A stream that is cut short shows what it has, and fails where its reader can name the line. */
  private static byte[] peek(InputStream in) throws IOException {
    byte[] bytes = new byte[SNIFFED_BYTES];
    int count = 0;
    in.mark(bytes.length);
    try {
      for (int got = 0; got >= 0 && count < bytes.length; count += Math.max(got, 0)) {
        got = in.read(bytes, count, bytes.length - count);
      }
    } catch (EOFException cutShort) {
      if (count == 0) {
        throw cutShort;
      }
    }
    in.reset();
    return Arrays.copyOf(bytes, count);
  }

  private static byte[] peek(InputStream in, int count) throws IOException {
    in.mark(count);
    byte[] bytes = in.readNBytes(count);
    in.reset();
    return bytes;
  }
}
