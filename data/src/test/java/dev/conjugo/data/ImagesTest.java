package dev.conjugo.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.Unknown;
import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ImagesTest {
  private static final int[] LEVELS = {0, 51, 255, 102, 204, 153};

  @TempDir Path folder;

  private Path saved(BufferedImage image, String format) throws IOException {
    Path file = folder.resolve("picture." + format);
    assertThat(ImageIO.write(image, format, file.toFile())).isTrue();
    return file;
  }

  private static DataFile.Part read(Path file, String part) {
    return DataFile.of(file).read(List.of(new DataFile.Request(part, null))).get(0);
  }

  /** Two rows of three, with the same level in each colour. */
  private static BufferedImage gray(int type) {
    byte[] palette = new byte[256];
    IntStream.range(0, 256).forEach(k -> palette[k] = (byte) (255 - k));
    boolean indexed = type == BufferedImage.TYPE_BYTE_INDEXED;
    BufferedImage image =
        indexed
            ? new BufferedImage(3, 2, type, new IndexColorModel(8, 256, palette, palette, palette))
            : new BufferedImage(3, 2, type);
    for (int k = 0; k < LEVELS.length; k++) {
      int sample =
          indexed
              ? 255 - LEVELS[k]
              : type == BufferedImage.TYPE_USHORT_GRAY ? 257 * LEVELS[k] : LEVELS[k];
      image.getRaster().setPixel(k % 3, k / 3, new int[] {sample, sample, sample, 255});
    }
    return image;
  }

  @ParameterizedTest
  @ValueSource(
      ints = {
        BufferedImage.TYPE_BYTE_GRAY,
        BufferedImage.TYPE_USHORT_GRAY,
        BufferedImage.TYPE_BYTE_INDEXED,
        BufferedImage.TYPE_INT_RGB,
        BufferedImage.TYPE_4BYTE_ABGR
      })
  void aGrayImageReadsAlikeHoweverItIsStored(int type) throws IOException {
    for (String format : List.of("png", "tif")) {
      DataFile.Part image = read(saved(gray(type), format), "*");
      assertThat(image.shape()).containsExactly(2, 3);
      assertThat(image.vector()).containsExactly(0, 0.2, 1, 0.4, 0.8, 0.6);
    }
  }

  @Test
  void colourIsAThirdIndexAndTransparencyLiesOnWhite() throws IOException {
    var image = new BufferedImage(2, 1, BufferedImage.TYPE_INT_ARGB);
    image.setRGB(0, 0, 2, 1, new int[] {0xffff3300, 0x00123456}, 0, 2);
    Path file = saved(image, "png");
    assertThat(read(file, "*").shape()).containsExactly(1, 2, 3);
    assertThat(read(file, "*").vector()).containsExactly(1, 0.2, 0, 1, 1, 1);
    assertThat(read(file, "gray").vector())
        .containsExactly(new double[] {0.299 + 0.587 * 0.2, 1}, within(1e-15));
    assertThat(read(saved(gray(BufferedImage.TYPE_BYTE_GRAY), "png"), "rgb").shape())
        .containsExactly(2, 3, 3);
  }

  @Test
  void whatIsWrittenIsClampedAndReadsBack() throws IOException {
    double[] x = {9, -1, 0.2, 2, 0.4, 0.8, 0.601};
    for (List<Integer> shape : List.of(List.of(3, 2), List.of(2, 1, 3))) {
      Path file = folder.resolve("out.png");
      try (OutputStream out = Files.newOutputStream(file)) {
        DataFile.writePng(
            List.of(new Unknown("a", 0, List.of()), new Unknown("u", 1, shape)), x, out);
      }
      assertThat(Arrays.stream(read(file, "*").shape()).boxed()).containsExactlyElementsOf(shape);
      assertThat(read(file, "*").vector()).containsExactly(0, 0.2, 1, 0.4, 0.8, 0.6);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {20_000, 2_000_000_000})
  void aClaimedSizeIsCheckedFirst(int side) throws IOException {
    Path file = saved(gray(BufferedImage.TYPE_BYTE_GRAY), "png");
    ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).putInt(16, side).putInt(20, side);
    var sum = new CRC32();
    sum.update(bytes.array(), 12, 17);
    Files.write(file, bytes.putInt(29, (int) sum.getValue()).array());
    assertThatThrownBy(() -> read(file, "*"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("its " + side + " x " + side + " pixels");
  }

  @ParameterizedTest
  @ValueSource(strings = {"png", "tif", "jpg"})
  void anImageThatIsCutShortIsRefused(String format) throws IOException {
    var noise = new BufferedImage(64, 64, BufferedImage.TYPE_BYTE_GRAY);
    noise.getRaster().setPixels(0, 0, 64, 64, new Random(1).ints(64 * 64, 0, 256).toArray());
    Path file = saved(noise, format);
    byte[] whole = Files.readAllBytes(file);
    for (int length : new int[] {9, 40, whole.length / 2}) {
      Files.write(file, Arrays.copyOf(whole, length));
      assertThatThrownBy(() -> read(file, "*"))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("picture." + format);
    }
  }
}
