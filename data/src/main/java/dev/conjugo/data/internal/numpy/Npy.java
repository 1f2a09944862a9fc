package dev.conjugo.data.internal.numpy;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.conjugo.data.internal.array.Categories;
import dev.conjugo.data.internal.array.IntList;
import dev.conjugo.data.internal.array.Values;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Limits;
import dev.conjugo.data.internal.input.Selection;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** NumPy's array format, versions 1 to 3. */
public final class Npy {
  public static final String MAGIC = "\223NUMPY";
  private static final int CHUNK = 1 << 13;
  private static final int MOST_HEADER_BYTES = 1 << 20;
  private static final int ALIGNMENT = 64;

  private final InputStream in;
  private final String place;
  private final String type;
  private final boolean byColumns;
  private final int[] shape;
  private final int count;

  /** Reads the header. One of the methods that follow reads the rest. */
  public Npy(InputStream in, String place) throws IOException {
    this.in = in;
    this.place = place;
    String header = header();
    type = field(header, "descr", "['\"]([^'\"]*)['\"]|\\[");
    byColumns = field(header, "fortran_order", "(True|False)").equals("True");
    shape = shape(field(header, "shape", "\\(([\\dL, ]*)\\)"));
    count = count(shape);
  }

  /** A matrix if it has two dimensions, and else a plain array. */
  public Values values(boolean allowsInfinity) throws IOException {
    if (count == 0) {
      throw fault("its array is empty");
    }
    // Python objects are pickled, and a pickle begins with the names of their classes.
    if (kind().equals("O") && text().contains("scipy.sparse")) {
      throw fault("it holds a pickled sparse matrix; save that with scipy.sparse.save_npz");
    }
    String extents = Arrays.toString(shape).replace('[', '(').replace(']', ')');
    String layout = shape.length > 2 ? ", shape " + extents + " row by row" : "";
    return Values.dense(doubles(allowsInfinity), shape.length == 2 ? shape[1] : 1, place + layout)
        .shaped(shape);
  }

  /** The same for what a selection asks, which may be categories as text. */
  public Values values(Selection selection) throws IOException {
    if (!selection.asCategories() || !kind().matches("U\\d{1,6}") || count == 0) {
      return values(selection.allowsInfinity());
    }
    var categories = new Categories();
    Charset wide = Charset.forName(type.startsWith(">") ? "UTF-32BE" : "UTF-32LE");
    for (int k = 0; k < count; k++) {
      categories.add(
          new String(next(Integer.BYTES * Math.max(1, size())).array(), wide).replace("\0", ""));
    }
    requireEnd();
    return categories.values(place);
  }

  /** The values row by row, whatever their stored order. */
  double[] doubles(boolean allowsInfinity) throws IOException {
    double[] values = anyDoubles();
    for (int k = 0; k < count; k++) {
      if (allowsInfinity ? Double.isNaN(values[k]) : !Double.isFinite(values[k])) {
        String need = allowsInfinity ? "a number" : "finite";
        throw fault("value " + (k + 1) + " is " + values[k] + "; every value must be " + need);
      }
    }
    return values;
  }

  /** The same, even if some are NaN. */
  double[] anyDoubles() throws IOException {
    var elements = new Elements();
    // Sized by the bytes in hand, so that a damaged header cannot claim the whole heap.
    double[] values = new double[(int) Math.min(count, (long) CHUNK + in.available() / size())];
    for (int k = 0; k < count; k++) {
      if (k == values.length) {
        values = Arrays.copyOf(values, (int) Math.min(count, 2L * k));
      }
      values[k] = elements.next();
    }
    requireEnd();
    return byColumns && shape.length > 1 ? byRows(values, shape) : values;
  }

  boolean isBoolean() {
    return kind().equals("b1");
  }

  int[][] twoRowsOfInts() throws IOException {
    if (shape.length != 2 || shape[0] != 2) {
      throw fault("its shape is " + Arrays.toString(shape) + ", not two rows");
    }
    int[] stored = ints();
    int[][] rows = new int[2][shape[1]];
    for (int k = 0; k < count; k++) {
      rows[byColumns ? k % 2 : k / shape[1]][byColumns ? k / 2 : k % shape[1]] = stored[k];
    }
    return rows;
  }

  /** A list of indices or sizes. */
  int[] ints() throws IOException {
    var elements = new Elements();
    var values = new IntList();
    for (int k = 0; k < count; k++) {
      double value = elements.next();
      if (value != (int) value || value >= Limits.MOST_VALUES) {
        throw fault("value " + (k + 1) + " is " + value + ", not a 32-bit index");
      }
      values.add((int) value);
    }
    requireEnd();
    return values.drain();
  }

  /** A short ASCII word, stored as bytes or as wide characters. */
  String text() throws IOException {
    return new String(in.readNBytes(CHUNK), ISO_8859_1).replace("\0", "");
  }

  /** Passes over the values, and gives their shape. */
  int[] skip() throws IOException {
    in.transferTo(OutputStream.nullOutputStream());
    return shape;
  }

  /** As text of a fixed width, which NumPy reads without a pickle. */
  public static void write(List<String> labels, OutputStream out) throws IOException {
    int width =
        labels.stream()
            .mapToInt(label -> label.codePointCount(0, label.length()))
            .reduce(1, Math::max);
    writeHeader("<U" + width, List.of(labels.size()), out);
    for (String label : labels) {
      out.write(Arrays.copyOf(label.getBytes("UTF-32LE"), Integer.BYTES * width));
    }
  }

  private static void writeHeader(String type, List<Integer> shape, OutputStream out)
      throws IOException {
    String extents =
        shape.stream().map(String::valueOf).collect(Collectors.joining(", "))
            + (shape.size() == 1 ? "," : "");
    String fields =
        "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + extents + "), }";
    int preamble = MAGIC.length() + 4;
    String header =
        fields + " ".repeat(Math.floorMod(-(preamble + fields.length() + 1), ALIGNMENT)) + "\n";
    ByteBuffer buffer = ByteBuffer.allocate(preamble + header.length()).order(LITTLE_ENDIAN);
    buffer.put((MAGIC + "\1\0").getBytes(ISO_8859_1)).putShort((short) header.length());
    buffer.put(header.getBytes(ISO_8859_1));
    out.write(buffer.array());
  }

  public static void write(double[] values, List<Integer> shape, OutputStream out)
      throws IOException {
    writeHeader("<f8", shape, out);
    ByteBuffer buffer = ByteBuffer.allocate(CHUNK * Double.BYTES).order(LITTLE_ENDIAN);
    for (int done = 0, count; done < values.length; done += count) {
      count = Math.min(CHUNK, values.length - done);
      buffer.clear().asDoubleBuffer().put(values, done, count);
      out.write(buffer.array(), 0, count * Double.BYTES);
    }
  }

  private String header() throws IOException {
    if (!new String(next(MAGIC.length()).array(), ISO_8859_1).equals(MAGIC)) {
      throw fault("it is not in the .npy format");
    }
    int version = next(2).get();
    if (version < 1 || version > 3) {
      throw fault("it is .npy version " + version + "; 1 to 3 can be read");
    }
    int length = version == 1 ? next(2).getChar() : next(4).getInt();
    if (length < 0 || length > MOST_HEADER_BYTES) {
      throw fault("its .npy header is damaged");
    }
    return new String(next(length).array(), ISO_8859_1);
  }

  private ByteBuffer next(int length) throws IOException {
    byte[] bytes = in.readNBytes(length);
    if (bytes.length < length) {
      throw new EOFException();
    }
    return ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN);
  }

  private String field(String header, String key, String value) {
    Matcher matcher =
        Pattern.compile("['\"]" + key + "['\"]\\s*:\\s*(?:" + value + ")").matcher(header);
    if (!matcher.find()) {
      throw fault("its .npy header is damaged: it has no valid '" + key + "'");
    }
    return matcher.group(1) == null ? "records" : matcher.group(1);
  }

  private int[] shape(String text) {
    try {
      return Arrays.stream(text.split("[L, ]+", 0))
          .filter(extent -> !extent.isEmpty())
          .mapToInt(Integer::parseInt)
          .toArray();
    } catch (NumberFormatException tooLarge) {
      throw tooMany();
    }
  }

  private int count(int[] shape) {
    long count = 1;
    for (int extent : shape) {
      count *= extent;
      if (count > Limits.MOST_VALUES) {
        throw tooMany();
      }
    }
    return (int) count;
  }

  private FileException tooMany() {
    return fault("it has more than " + Limits.MOST_VALUES + " values");
  }

  private void requireEnd() throws IOException {
    if (in.read() >= 0) {
      throw fault("more bytes follow its " + count + " values; save one array in a file");
    }
  }

  private String kind() {
    return type.replaceFirst("^[<>|=]", "");
  }

  private int size() {
    return Integer.parseInt(kind().substring(1));
  }

  private FileException fault(String cause) {
    return new FileException(place, cause);
  }

  /** The values in their stored order. */
  private final class Elements {
    private final ToDoubleFunction<ByteBuffer> decoder = decoder(kind());
    private final int size = size();
    private final ByteBuffer buffer =
        ByteBuffer.allocate(CHUNK * size)
            .order(type.startsWith(">") ? BIG_ENDIAN : LITTLE_ENDIAN)
            .limit(0);
    private int done;

    double next() throws IOException {
      if (!buffer.hasRemaining()) {
        int wanted = Math.min(CHUNK, count - done) * size;
        int got = in.readNBytes(buffer.clear().limit(wanted).array(), 0, wanted);
        done += got / size;
        if (got < wanted) {
          throw fault("it is cut short after " + done + " of its " + count + " values");
        }
      }
      return decoder.applyAsDouble(buffer);
    }
  }

  private ToDoubleFunction<ByteBuffer> decoder(String kind) {
    return switch (kind) {
      case "f8" -> ByteBuffer::getDouble;
      case "f4" -> ByteBuffer::getFloat;
      case "f2" -> bytes -> half(bytes.getShort());
      case "i8" -> bytes -> (double) bytes.getLong();
      case "i4" -> ByteBuffer::getInt;
      case "i2" -> ByteBuffer::getShort;
      case "i1" -> ByteBuffer::get;
      case "u8" -> bytes -> unsigned(bytes.getLong());
      case "u4" -> bytes -> (double) Integer.toUnsignedLong(bytes.getInt());
      case "u2" -> ByteBuffer::getChar;
      case "u1", "b1" -> bytes -> Byte.toUnsignedInt(bytes.get());
      default ->
          throw fault(
              "its type is '"
                  + kind
                  + "', not a plain float or integer; save it with array.astype(float)");
    };
  }

  /** Halving keeps the last bit, so that the conversion still rounds to nearest. */
  private static double unsigned(long bits) {
    return bits >= 0 ? (double) bits : 2 * (double) ((bits >>> 1) | (bits & 1));
  }

  private static double half(short bits) {
    int exponent = (bits >> 10) & 0x1f;
    int fraction = bits & 0x3ff;
    double magnitude =
        switch (exponent) {
          case 0 -> Math.scalb((double) fraction, -24);
          case 0x1f -> fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
          default -> Math.scalb((double) (0x400 | fraction), exponent - 25);
        };
    return bits < 0 ? -magnitude : magnitude;
  }

  /** Reorders values whose first index runs fastest so that the last one does. */
  private static double[] byRows(double[] stored, int[] shape) {
    int[] stride = new int[shape.length];
    for (int axis = shape.length - 1, step = 1; axis >= 0; step *= shape[axis--]) {
      stride[axis] = step;
    }
    double[] values = new double[stored.length];
    int[] index = new int[shape.length];
    int at = 0;
    for (double value : stored) {
      values[at] = value;
      for (int axis = 0; axis < shape.length; axis++) {
        at += stride[axis];
        if (++index[axis] < shape[axis]) {
          break;
        }
        index[axis] = 0;
        at -= stride[axis] * shape[axis];
      }
    }
    return values;
  }
}
