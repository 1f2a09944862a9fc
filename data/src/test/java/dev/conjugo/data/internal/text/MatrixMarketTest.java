package dev.conjugo.data.internal.text;

import static dev.conjugo.data.internal.Matrices.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.data.DataFile;
import dev.conjugo.data.internal.input.FileException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In these tables a slash ends a line. */
class MatrixMarketTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          coordinate real general/3 2 2/3 1 -1.5/1 2 2D1              | 0 20/0 0/-1.5 0
          COORDINATE Integer General/% c//2 2 3/1 1 1/% c/2 2 5/1 1 2 | 3 0/0 5
          coordinate real general/2 2 0                               | 0 0/0 0
          coordinate real symmetric/2 2 2/1 1 4/2 1 3                 | 4 3/3 0
          coordinate real symmetric/2 2 2/1 1 4/1 2 3                 | 4 3/3 0
          coordinate real symmetric/3 3 3/1 2 3/2 2 9/3 1 5           | 0 3 5/3 9 0/5 0 0
          coordinate real skew-symmetric/3 3 2/1 2 3/3 1 5            | 0 3 -5/-3 0 0/5 0 0
          coordinate pattern symmetric/3 3 2/3 1/2 2                  | 0 0 1/0 1 0/1 0 0
          coordinate real skew-symmetric/2 2 1/2 1 3                  | 0 -3/3 0
          array real general/2 3/1/2/3/4/5/6                          | 1 3 5/2 4 6
          array integer symmetric/3 3/1/2/3/4/5/6                     | 1 2 3/2 4 5/3 5 6
          array real skew-symmetric/3 3/1/2/3                         | 0 -1 -2/1 0 -3/2 3 0
          """)
  void readsEachKind(String text, String matrix) throws IOException {
    double[][] expected =
        Arrays.stream(matrix.split("/", 0))
            .map(row -> Arrays.stream(row.split(" ", 0)).mapToDouble(Double::parseDouble).toArray())
            .toArray(double[][]::new);
    assertThat(rows(file("%%MatrixMarket matrix " + text + "/").matrix())).isDeepEqualTo(expected);
    String windows = "\uFEFF/%%matrixmarket\tMATRIX " + text;
    assertThat(rows(file(windows.replace("/", " \r/")).matrix())).isDeepEqualTo(expected);
  }

  @Test
  void aSpoiledBannerDoesNotMakeItATable() throws IOException {
    String rest = "matrix coordinate real general/2 2 1/1 1 7";
    assertThat(file("%%MatrixMarket\u00a0" + rest).matrix().storedEntries()).isEqualTo(1);
    assertThatThrownBy(file("> %%MatrixMarket " + rest)::matrix).hasMessageContaining("banner");
  }

  @Test
  void aColumnIsAVector() throws IOException {
    assertThat(file("%%MatrixMarket matrix coordinate real general/3 1 1/2 1 7").vector())
        .containsExactly(0, 7, 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          coordinate real                                  | line 1: the banner
          coordinate complex general/1 1 1/1 1 1 0         | line 1: the field 'complex'
          array pattern general/1 1                        | line 1: a pattern
          coordinate real general/% no more                | line 2: it is cut short before
          coordinate real general/2 2                      | line 2: the number of entries is missing
          coordinate real general/2 -2 1                   | line 2: the number of columns is '-2'
          coordinate real symmetric/2 3 0                  | line 2: a symmetric matrix must be square
          coordinate real general/2 2 1/0 1 1              | line 3: the row is '0', not a whole number from 1 to 2
          coordinate real general/2 2 1/1 3 1              | line 3: the column is '3'
          coordinate real general/2 2 1/1 1                | line 3: the value is missing
          coordinate real general/2 2 1/1 1 inf            | line 3: the value 'inf'
          coordinate pattern general/2 2 1/1 1 5           | line 3: '5' is left over
          coordinate real general/2 2 1/1 1 1/2 2 1        | line 4: there are more than the 1
          coordinate real symmetric/2 2 2/2 1 1/1 2 1      | line 4: a symmetric file gives one triangle
          coordinate real skew-symmetric/2 2 1/1 1 1       | line 3: a skew-symmetric matrix has only zeros
          array real general/2 2/1 2/3 4                   | line 3: '2' is left over
          coordinate real general/9 9 2000000000/1 1 1     | line 3: it is cut short after 1 of its 2000000000
          array real general/40000 40000/1                 | line 3: it is cut short after 1 of its 1600000000
          array real general/100000 100000/1               | line 2: 100000 x 100000 values are more
          coordinate real general/2000000000 2 1/1 1 1     | line 2: the index of 2000000000 rows
          coordinate real general/99999999999 2 1/1 1 1    | line 2: the number of rows
          """)
  void refuses(String text, String cause) throws IOException {
    assertThatThrownBy(file("%%MatrixMarket matrix " + text)::matrix)
        .isInstanceOf(FileException.class)
        .hasMessageContaining("a.mtx, " + cause);
  }

  @Test
  void mangledFilesGiveAMatrixOrAMessage() throws IOException {
    var random = new Random(1);
    String noise = "/\r\t %.-+e09x";
    for (int round = 0; round < 1000; round++) {
      var text = new StringBuilder("coordinate real symmetric/% c/3 3 3/1 1 4e0/3 1 -1.5/3 2 2/");
      text.setCharAt(random.nextInt(text.length()), noise.charAt(random.nextInt(noise.length())));
      try {
        assertThat(file("%%MatrixMarket matrix " + text).matrix().rows()).isEqualTo(3);
      } catch (FileException refusal) {
        assertThat(refusal).hasMessageContaining("a.mtx, line ");
      }
    }
  }

  private DataFile file(String text) throws IOException {
    return DataFile.of(Files.writeString(folder.resolve("a.mtx"), text.replace('/', '\n')));
  }
}
