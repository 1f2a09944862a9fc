package dev.conjugo.data.internal.image;

import dev.conjugo.Unknown;
import dev.conjugo.data.internal.array.Values;
import dev.conjugo.data.internal.input.FileException;
import dev.conjugo.data.internal.input.Limits;
import dev.conjugo.data.internal.input.Selection;
import dev.conjugo.data.internal.input.Streams;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.awt.image.Raster;
import java.awt.image.WritableRaster;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.MemoryCacheImageInputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Images through ImageIO, as their stored samples from 0 to 1, with no correction of gamma. */
public final class Images {
  /** How files of PNG, TIFF, JPEG and GIF begin. */
  private static final List<String> SIGNATURES =
      List.of("\211PNG\r\n\32\n", "II*\0", "MM\0*", "\377\330\377", "GIF87a", "GIF89a");

  /** The shares of two colours in gray, by ITU-R BT.601. Green has the rest. */
  private static final double RED = 0.299;

  private static final double BLUE = 0.114;

  private static final int COLOURS = 3;

  private Images() {}

  public static boolean begins(InputStream in) throws IOException {
    for (String signature : SIGNATURES) {
      if (Streams.startsWith(in, signature)) {
        return true;
      }
    }
    return false;
  }

  /** An image whose pixels are all gray has no index for colour, unless its part is {@code rgb}. */
  public static Map<Selection, Values> read(InputStream in, Path file, List<Selection> selections)
      throws IOException {
    BufferedImage image = decode(in, file);
    double[] rgb = colours(image, file);
    boolean gray = IntStream.range(0, rgb.length).allMatch(k -> rgb[k] == rgb[k - k % COLOURS]);
    var values = new HashMap<Selection, Values>();
    for (Selection selection : selections) {
      String part =
          selection.isWhole()
              ? gray ? "gray" : "rgb"
              : String.valueOf(selection.part()).toLowerCase(Locale.ROOT);
      values.put(
          selection,
          switch (part) {
            case "rgb" ->
                Values.image(
                    rgb, new int[] {image.getHeight(), image.getWidth(), COLOURS}, file.toString());
            case "gray", "grey" ->
                Values.image(
                    IntStream.range(0, rgb.length / COLOURS)
                        .mapToDouble(pixel -> luma(rgb, COLOURS * pixel))
                        .toArray(),
                    new int[] {image.getHeight(), image.getWidth()},
                    file.toString());
            default ->
                throw new FileException(
                    file, "an image's parts are :gray and :rgb, not " + FileException.quote(part));
          });
    }
    return values;
  }

  /** Exact for a gray pixel. */
  private static double luma(double[] rgb, int at) {
    return rgb[at + 1] + RED * (rgb[at] - rgb[at + 1]) + BLUE * (rgb[at + 2] - rgb[at + 1]);
  }

  private static BufferedImage decode(InputStream in, Path file) throws IOException {
    try (var stream = new MemoryCacheImageInputStream(in)) {
      Iterator<ImageReader> readers = ImageIO.getImageReaders(stream);
      if (!readers.hasNext()) {
        throw new FileException(file, "it begins as an image, but is damaged");
      }
      ImageReader reader = readers.next();
      try {
        reader.setInput(stream, false, true);
        return decode(reader, file);
      } catch (FileException refusal) {
        throw refusal;
      } catch (IIOException | RuntimeException damaged) {
        // The readers meet a damaged file with exceptions of every kind.
        throw new FileException(
            file,
            "the image is cut short, damaged or of a kind that Java cannot read ("
                + Objects.requireNonNullElse(
                    damaged.getMessage(), damaged.getClass().getSimpleName())
                + ")");
      } finally {
        reader.dispose();
      }
    }
  }

  private static BufferedImage decode(ImageReader reader, Path file) throws IOException {
    requireRoom(reader.getHeight(0), reader.getWidth(0), "pixels", file);
    requireRoom(reader.getTileHeight(0), reader.getTileWidth(0), "pixels in a tile", file);
    if (!reader.getFormatName().equalsIgnoreCase("jpeg") && hasSecondImage(reader)) {
      throw new FileException(file, "it holds several images; save one in a file, or all as .npy");
    }
    var warnings = new ArrayList<String>();
    reader.addIIOReadWarningListener((source, warning) -> warnings.add(warning));
    BufferedImage image = reader.read(0);
    // A JPEG that is cut short comes back gray at the bottom.
    for (String warning : warnings) {
      if (warning.matches("(?is).*(truncated|premature|corrupt).*")) {
        throw new IIOException(warning);
      }
    }
    return image;
  }

  private static void requireRoom(long rows, long columns, String what, Path file) {
    String size = "its " + rows + " x " + columns + " " + what;
    if (rows < 1 || columns < 1 || (double) rows * columns * (COLOURS + 1) > Limits.MOST_VALUES) {
      throw new FileException(file, size + " are none, or more than an array can hold");
    }
    Limits.requireHeap(rows * columns * COLOURS * Double.BYTES, file.toString(), size);
  }

  private static boolean hasSecondImage(ImageReader reader) throws IOException {
    try {
      return reader.getWidth(1) > 0;
    } catch (IndexOutOfBoundsException none) {
      return false;
    }
  }

  /** What is transparent lies on white. */
  private static double[] colours(BufferedImage image, Path file) {
    ColorModel model = image.getColorModel();
    int space = model.getColorSpace().getType();
    if (space != ColorSpace.TYPE_RGB && space != ColorSpace.TYPE_GRAY) {
      throw new FileException(file, "its colours are neither gray nor RGB; save it as a PNG");
    }
    Raster raster = image.getRaster();
    double[] rgb = new double[COLOURS * image.getWidth() * image.getHeight()];
    double[] samples = new double[Math.max(COLOURS + 1, raster.getNumBands())];
    for (int pixel = 0; COLOURS * pixel < rgb.length; pixel++) {
      toShares(raster.getPixel(pixel % image.getWidth(), pixel / image.getWidth(), samples), model);
      double opacity = model.hasAlpha() ? samples[model.getNumColorComponents()] : 1;
      for (int colour = 0; colour < COLOURS; colour++) {
        double own = samples[space == ColorSpace.TYPE_GRAY ? 0 : colour];
        rgb[COLOURS * pixel + colour] =
            (model.isAlphaPremultiplied() ? own : opacity * own) + (1 - opacity);
      }
    }
    if (!Arrays.stream(rgb).allMatch(Double::isFinite)) {
      throw new FileException(file, "not every pixel is a finite number");
    }
    return rgb;
  }

  /** Samples in floating point stay as they are. */
  private static void toShares(double[] samples, ColorModel model) {
    if (model instanceof IndexColorModel palette) {
      int argb = palette.getRGB((int) samples[0]);
      Arrays.setAll(
          samples,
          band -> (band < COLOURS ? (argb >> (8 * (2 - band))) & 0xff : argb >>> 24) / 255.0);
    } else if (model.getTransferType() != DataBuffer.TYPE_FLOAT
        && model.getTransferType() != DataBuffer.TYPE_DOUBLE) {
      for (int band = 0; band < model.getNumComponents(); band++) {
        int bits = model.getComponentSize(band);
        samples[band] =
            model.getTransferType() == DataBuffer.TYPE_SHORT
                ? samples[band] / Short.MAX_VALUE
                : (double) Integer.toUnsignedLong((int) samples[band])
                    / (double) ((1L << bits) - 1);
      }
    }
  }

  public static void write(Unknown unknown, double[] x, OutputStream out) throws IOException {
    List<Integer> shape = unknown.shape();
    if (unknown.size() == 0
        || (shape.size() != 2 && (shape.size() != 3 || shape.get(2) != COLOURS))) {
      throw new IllegalArgumentException(
          "An image needs two indices, or a third for 3 colours, but %s has the shape %s."
              .formatted(unknown.name(), shape));
    }
    var image =
        new BufferedImage(
            shape.get(1),
            shape.get(0),
            shape.size() == 2 ? BufferedImage.TYPE_BYTE_GRAY : BufferedImage.TYPE_INT_RGB);
    WritableRaster raster = image.getRaster();
    raster.setPixels(
        0,
        0,
        shape.get(1),
        shape.get(0),
        Arrays.stream(x, unknown.offset(), unknown.offset() + unknown.size())
            .mapToInt(value -> (int) Math.round(255 * Math.max(0, Math.min(1, value))))
            .toArray());
    try (var stream = new MemoryCacheImageOutputStream(out)) {
      ImageIO.write(image, "png", stream);
    }
  }
}
