package dev.conjugo.data.internal.numpy;

import static dev.conjugo.data.internal.Matrices.gzip;
import static dev.conjugo.data.internal.Matrices.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.data.DataFile;
import dev.conjugo.data.internal.input.FileException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The files under npz/ were written by SciPy and NumPy themselves, and all hold this matrix. */
class NpzTest {
  private static final double[][] MATRIX = {
    {1.5, 0, 0, -2, 0, 0}, {0, 0, 0, 0, 0, 0}, {0, 3, 0, 0.25, 0, 0}, {4, 0, 0, 0, 5, 0}
  };

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"csr", "csc", "coo", "dia", "bsr", "unsorted", "coords", "padded"})
  void readsWhatScipyWrote(String name) throws IOException {
    assertThat(rows(file(saved(name)).matrix())).isDeepEqualTo(MATRIX);
    assertThat(rows(file(gzip(saved(name))).matrix())).isDeepEqualTo(MATRIX);
  }

  @Test
  void repeatedBooleansAreOne() throws IOException {
    assertThat(rows(file(saved("boolean")).matrix()))
        .isDeepEqualTo(new double[][] {{0, 1}, {1, 0}});
  }

  @Test
  void aPickledMatrixGetsTheRemedy() throws IOException {
    try (InputStream in = NpzTest.class.getResourceAsStream("/npz/pickled.npy")) {
      assertThatThrownBy(file(in.readAllBytes())::matrix).hasMessageContaining("save_npz");
    }
  }

  @Test
  void readsArraysByName() throws IOException {
    DataFile file = file(saved("arrays"));
    assertThat(rows(file.matrix("A"))).isDeepEqualTo(MATRIX);
    assertThat(file.vector("Y")).containsExactly(1, -1, 1, 1);
    assertThatThrownBy(file::matrix).hasMessageContainingAll("'A', 'y', 'names'", "a.npz:NAME");
    assertThatThrownBy(() -> file.vector("b")).hasMessageContaining("no array 'b'");
    assertThatThrownBy(() -> file.vector("names")).hasMessageContaining("array 'names': its type");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          csr | indices | 0 3 1 3 0 6      | 'indices' holds 6
          csr | indices | 0 3 1 3 0 0.5    | not a 32-bit index
          csr | indptr  | 0 4 2 4 6        | 'indptr' must be 5 positions
          csr | indptr  | 0 2 2 4 7        | 'indptr' must be 5 positions
          csr | shape   | 2000000000 6     | 'indptr' must be 2000000001 positions
          csr | shape   | 4                | not that of a matrix
          csr | data    | 1 2              | 'data' has 2 values
          csc | indices | 0 3 2 0 2 4      | outside its shape (4, 6)
          coo | col     | 0                | 'col' has 1
          coo | shape   | 2000000000 6     | too much of a Java heap
          bsr | data    | 1                | 1 dimensions, not 3
          """)
  void refusesArraysThatDisagree(String name, String array, String values, String cause)
      throws IOException {
    DataFile file = file(saved(name));
    try (FileSystem zip = FileSystems.newFileSystem(folder.resolve("a.npz"));
        OutputStream out = Files.newOutputStream(zip.getPath(array + ".npy"))) {
      DataFile.writeNpy(
          Arrays.stream(values.split(" ", 0)).mapToDouble(Double::parseDouble).toArray(), out);
    }
    assertThatThrownBy(file::matrix).isInstanceOf(FileException.class).hasMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(strings = {"csr", "csc"})
  @Tag("exhaustive")
  void noDamagePassesInSilence(String name) throws IOException {
    byte[] whole = saved(name);
    for (int at = 0; at < whole.length; at++) {
      assertThatThrownBy(file(Arrays.copyOf(whole, at))::matrix).isInstanceOf(FileException.class);
      byte[] damaged = whole.clone();
      damaged[at] ^= 0x41;
      try {
        assertThat(rows(file(damaged).matrix())).isDeepEqualTo(MATRIX);
      } catch (FileException refusal) {
        assertThat(refusal).hasMessageContaining("a.npz");
      }
    }
  }

  private static byte[] saved(String name) throws IOException {
    try (InputStream in = NpzTest.class.getResourceAsStream("/npz/" + name + ".npz")) {
      return in.readAllBytes();
    }
  }

  private DataFile file(byte[] bytes) throws IOException {
    return DataFile.of(Files.write(folder.resolve("a.npz"), bytes));
  }
}
