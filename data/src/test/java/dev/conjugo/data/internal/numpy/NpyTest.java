package dev.conjugo.data.internal.numpy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.data.DataFile;
import dev.conjugo.data.internal.input.FileException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The files under npy/ were written by NumPy itself. */
class NpyTest {
  @TempDir Path folder;

  @Test
  void readsWhatNumpyWrote() throws IOException {
    assertThat(read(saved("vector"))).containsExactly(0.1, -2.5, 1e300);
    assertThat(read(saved("half"))).containsExactly(1.5, -0.25, 65504, 0x1p-24);
    assertThat(read(saved("matrix-v3-i2"))).containsExactly(1, -2, 3, 4, 5, -6);
    assertThat(read(saved("cube-fortran-big-f4")))
        .containsExactly(IntStream.range(0, 24).asDoubleStream().toArray());
  }

  @Test
  void writesTheBytesThatNumpyWrites() throws IOException {
    var out = new ByteArrayOutputStream();
    DataFile.writeNpy(new double[] {0.1, -2.5, 1e300}, out);
    assertThat(out.toByteArray()).isEqualTo(saved("vector"));
  }

  @ParameterizedTest
  @CsvSource({
    "<f8, 000000000000f8bf, -1.5",
    ">f8, bff8000000000000, -1.5",
    "<f4, 0000c0bf, -1.5",
    ">f2, be00, -1.5",
    "<i8, feffffffffffffff, -2",
    ">i4, fffffffe, -2",
    ">i2, fffe, -2",
    "|i1, fe, -2",
    "<u8, 0000000000000080, 9223372036854775808",
    ">u8, 8000000000000401, 9223372036854777856",
    ">u4, fffffffe, 4294967294",
    "<u2, feff, 65534",
    "|u1, fe, 254",
    "|b1, 01, 1"
  })
  void readsEachType(String type, String bytes, double value) throws IOException {
    assertThat(read(npy("'" + type + "'", "()", bytes))).containsExactly(value);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      value = {
        "'<c16'; (1,); 00; astype(float)",
        "'|O'; (1,); 00; astype(float)",
        "[('a', '<f8')]; (1,); 00; records",
        "'|u1'; (0,); \"\"; empty",
        "'|u1'; (3,); 0102; after 2 of its 3",
        "'|u1'; (2000000000,); 0102; after 2 of its 2000000000",
        "'|u1'; (100000, 100000); 01; more than",
        "'|u1'; (1,); 0102; more bytes follow",
        "'|u1'; (-1,); 01; 'shape'",
        "'>f4'; (2,); 000000007fc00000; value 2 is NaN"
      })
  void refuses(String type, String shape, String bytes, String cause) {
    assertThatThrownBy(() -> read(npy(type, shape, bytes)))
        .isInstanceOf(FileException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void everyTruncationIsRefused() throws IOException {
    byte[] whole = saved("vector");
    for (int length = 0; length < whole.length; length++) {
      byte[] part = Arrays.copyOf(whole, length);
      assertThatThrownBy(() -> read(part)).isInstanceOf(FileException.class);
    }
  }

  private static byte[] npy(String type, String shape, String bytes) {
    String header = "{'descr': %s, 'fortran_order': False, 'shape': %s}\n".formatted(type, shape);
    String data = new String(HexFormat.of().parseHex(bytes), ISO_8859_1);
    return (Npy.MAGIC + "\1\0" + (char) header.length() + "\0" + header + data)
        .getBytes(ISO_8859_1);
  }

  private static byte[] saved(String name) throws IOException {
    try (InputStream in = NpyTest.class.getResourceAsStream("/npy/" + name + ".npy")) {
      return in.readAllBytes();
    }
  }

  private double[] read(byte[] bytes) throws IOException {
    return DataFile.of(Files.write(folder.resolve("a.npy"), bytes)).vector();
  }
}
