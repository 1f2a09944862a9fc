package dev.conjugo.data.internal.text;

import static dev.conjugo.data.internal.Matrices.gzip;
import static dev.conjugo.data.internal.Matrices.rows;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.data.DataFile;
import dev.conjugo.data.internal.input.FileException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LibsvmTest {
  private static final String PLAIN = "+1 1:0.5 3:-2\n0\n2.5 2:4\n";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        PLAIN,
        "1 1:.5 3:-2 \r\n0 \r\n2.5 2:4",
        "1 1:0.5 3:-2\r0\r2.5 2:4\r",
        "\n# made: today, caf\u00e9\n  1\t1:5E-1  3:-2# 4:1\n\n0 # none\n25d-1 2:+4.\n\n",
        "1 qid:3 1:0.5 3:-2\n0 QID:3\n2.5 qid:q4 2:4\n",
        "1 0:0.5 2:-2\n0\n2.5 1:4\n",
        "1 3:-2 1:0.5\n0\n2.5 2:4\n",
        "1 3:-3 1:0.5 3:1\n0\n2.5 2:1 2:3\n"
      })
  void readsEachVariant(String text) throws IOException {
    assertIsTheSample(file(text));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void readsEachEncodingGzippedOrNot(String name) throws IOException {
    byte[] bytes = ("\uFEFF" + PLAIN).getBytes(Charset.forName(name));
    assertIsTheSample(file(bytes));
    assertIsTheSample(file(gzip(bytes)));
  }

  /** The first is in two members, as pbzip2 writes it. Both were packed by Python. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "QlpoOTFBWSZTWbSJCGAAAAHYAAAQQAt6ECAAIgBpkIBppoANIwB0FHxdyRThQkLSJCGAQlpoOTFBWSZTWVLpiQkAAAJYAAAQQAFWECAAMQwIID0IhspSHi7kinChIKXTEhI=",
        "/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAXKzEgMTowLjUgMzotMgowCjIuNSAyOjQKAGBnFqLWR9LCAAEwGI4brOwftvN9AQAAAAAEWVo="
      })
  void readsBzip2AndXzButNotWhenCutShort(String base64) throws IOException {
    byte[] packed = Base64.getDecoder().decode(base64);
    assertIsTheSample(file(packed));
    assertThatThrownBy(file(Arrays.copyOf(packed, packed.length - 5))::matrix)
        .isInstanceOf(FileException.class);
  }

  @Test
  void theMatrixAndTheLabelsAreReadTogether() throws IOException {
    DataFile file = file(PLAIN);
    assertThat(file.vector("label")).hasSize(3);
    Files.delete(folder.resolve("train"));
    assertThat(file.matrix().storedEntries()).isEqualTo(3);
  }

  @Test
  void aLongRandomFileReadsBackExactly() throws IOException {
    var random = new Random(1);
    double[][] expected = new double[3000][40];
    var text = new StringBuilder();
    for (double[] row : expected) {
      text.append(random.nextInt(5));
      for (int entries = random.nextInt(30); entries > 0; entries--) {
        int column = random.nextInt(row.length);
        double value = random.nextGaussian();
        row[column] += value;
        text.append(' ').append(column + 1).append(':').append(value);
      }
      text.append(random.nextInt(500) == 0 ? " #" + "-".repeat(70_000) + "\r\n" : "\r\n");
    }
    assertThat(rows(file(text.toString()).matrix())).isDeepEqualTo(expected);
    assertThatThrownBy(file(text + "1 x")::matrix).hasMessageContaining("line 3001:");
    byte[] packed = gzip(text.toString().getBytes(UTF_8));
    assertThatThrownBy(file(Arrays.copyOf(packed, packed.length / 2))::matrix)
        .hasMessageMatching(".*line 1\\d{3}: the gzip stream is cut short");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          1 5             | '5' is not index:value
          1 a:1           | 'a:1' is not index:value
          1 1.5:1         | '1.5:1' is not index:value
          1 2:            | '2:' has no value
          1 2:NaN         | '2:NaN' is not a finite number
          1 2:0,5         | '2:0,5' is not a finite number
          1 2:1:3         | '2:1:3' is not a finite number
          1 2:1e999       | too large
          1 -2:1          | the index in '-2:1'
          1 99999999999:1 | the index in '99999999999:1'
          cat 1:1         | the label 'cat'
          1,3 1:1         | several labels
          1:1 2:1         | not with a label
          """)
  void aBadLineIsNamed(String line, String cause) throws IOException {
    assertThatThrownBy(file("1 1:1\r\n\r\n" + line)::matrix)
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("train, line 3:", cause);
  }

  @Test
  void refusesWhatItCannotGive() throws IOException {
    assertThatThrownBy(() -> file(PLAIN).vector("labels")).hasMessageContaining("train:label");
    assertThatThrownBy(file(PLAIN)::vector).hasMessageContaining("3 x 3 sparse matrix");
    assertThatThrownBy(file("1 1:1e308 1:1e308")::matrix).hasMessageContaining("add up");
    assertThatThrownBy(file("1 1:1\n1 1:0." + "1".repeat(99_999))::matrix)
        .hasMessageContaining("line 2: a word has more than");
  }

  private static void assertIsTheSample(DataFile file) {
    assertThat(rows(file.matrix()))
        .isDeepEqualTo(new double[][] {{0.5, 0, -2}, {0, 0, 0}, {0, 4, 0}});
    assertThat(file.matrix().storedEntries()).isEqualTo(3);
    assertThat(file.vector("LABEL")).containsExactly(1, 0, 2.5);
  }

  private DataFile file(String text) throws IOException {
    return file(text.getBytes(UTF_8));
  }

  private DataFile file(byte[] bytes) throws IOException {
    return DataFile.of(Files.write(folder.resolve("train"), bytes));
  }
}
