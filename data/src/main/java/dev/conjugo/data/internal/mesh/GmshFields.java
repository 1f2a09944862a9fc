package dev.conjugo.data.internal.mesh;

import static dev.conjugo.data.internal.input.FileException.quote;
import static java.util.Objects.requireNonNull;

import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.text.Tokenizer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** The sections of a Gmsh file and the numbers in them, as text or as bytes. */
final class GmshFields {
  private final Tokenizer words;

  /** Null while numbers are text. */
  private @Nullable ByteOrder order;

  private @Nullable ByteOrder ofFile;
  private int sizeBytes;
  private String section = "";

  GmshFields(Tokenizer words) {
    this.words = words;
  }

  /** The name of the next section, or null at the end of the file. */
  @Nullable String nextSection() throws IOException {
    while (words.nextLine()) {
      String word = words.text();
      words.skipToLineEnd();
      if (word.startsWith("$")) {
        section = word.substring(1);
        return section;
      }
    }
    return null;
  }

  void endSection() throws IOException {
    order = null;
    String word = word("its end");
    if (!word.equals("$End" + section)) {
      throw fault(
          "%s stands where $End%s should. Is a count above it too small?"
              .formatted(quote(word), section));
    }
  }

  void skipSection() throws IOException {
    while (words.nextLine()) {
      if (words.banner().strip().equals("$End" + section)) {
        return;
      }
    }
    throw cutShort("its end");
  }

  /** Reads the 1 that shows the order of a binary file's bytes. */
  void openBinary(int bytesInSize) throws IOException {
    sizeBytes = bytesInSize;
    ofFile = ByteOrder.LITTLE_ENDIAN;
    beginData();
    long one = integer("the mark of the byte order", Integer.MIN_VALUE, Integer.MAX_VALUE);
    if (one != 1 && one != Integer.reverseBytes(1)) {
      throw fault("the mark of the byte order is not 1. Was the file copied as text?");
    }
    ofFile = one == 1 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
  }

  boolean isBinary() {
    return ofFile != null;
  }

  /** What follows in this section is bytes, in a binary file. */
  void beginData() throws IOException {
    order = ofFile;
    if (order != null) {
      words.beginBytes();
    }
  }

  int integer(String role, int least, int most) throws IOException {
    return within(
        order == null ? text(role) : bytes(role, Integer.BYTES).getInt(), role, least, most);
  }

  int tag(String role) throws IOException {
    return integer(role, -Integer.MAX_VALUE, Integer.MAX_VALUE);
  }

  /** A count or a node's tag, which takes more bytes in version 4. Nothing is allocated by it. */
  int size(String role) throws IOException {
    double size =
        order == null
            ? text(role)
            : sizeBytes == Long.BYTES
                ? (double) bytes(role, Long.BYTES).getLong()
                : bytes(role, Integer.BYTES).getInt();
    return within(size, role, 0, Integer.MAX_VALUE);
  }

  double real(String role) throws IOException {
    return order == null ? text(role) : bytes(role, Double.BYTES).getDouble();
  }

  String word(String role) throws IOException {
    requireWord(role);
    return words.text();
  }

  /** The rest of the line, without its quotes. */
  String name() throws IOException {
    return words.hasWord() ? words.banner().strip().replaceAll("^\"|\"$", "") : "";
  }

  /** In a text file, refuses more on the line. */
  void endLine(String after) throws IOException {
    if (order == null && words.hasWord()) {
      throw fault(quote(words.text()) + " is left over after " + after);
    }
  }

  FileException fault(String cause) {
    return isBinary()
        ? new FileException(words.file() + ", byte " + words.offset() + ", in $" + section, cause)
        : words.fault(cause);
  }

  private int within(double value, String role, int least, int most) {
    if (!(value >= least && value <= most && value == Math.rint(value))) {
      String shown = order == null ? quote(words.text()) : Long.toString((long) value);
      throw fault("%s is %s, not a whole number from %s to %s".formatted(role, shown, least, most));
    }
    return (int) value;
  }

  private double text(String role) throws IOException {
    requireWord(role);
    double value = words.number();
    if (Double.isNaN(value)) {
      String word = words.text();
      throw fault(
          word.startsWith("$")
              ? "%s stands where %s should. Is a count above it too large?"
                  .formatted(quote(word), role)
              : "%s is %s, not a number".formatted(role, quote(word)));
    }
    return value;
  }

  private void requireWord(String role) throws IOException {
    if (!words.nextLine()) {
      throw cutShort(role);
    }
  }

  private ByteBuffer bytes(String role, int count) throws IOException {
    ByteBuffer next = words.bytes(count);
    if (next == null) {
      throw cutShort(role);
    }
    return next.order(requireNonNull(order));
  }

  private FileException cutShort(String role) {
    return fault("it is cut short in $%s, before %s".formatted(section, role));
  }
}
