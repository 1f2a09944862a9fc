package dev.conjugo.data;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.data.DataFile.Part;
import dev.conjugo.data.DataFile.Request;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataFileTest {
  @TempDir Path folder;

  @Test
  void severalPartsComeInTheOrderAskedForAndAreKept() throws IOException {
    Path path = Files.writeString(folder.resolve("t.csv"), "a,b,y\n1,2,3\n4,5,6\n");
    DataFile file = DataFile.of(path);
    Request y = new Request(null, "y");

    List<Part> parts = file.read(List.of(y, new Request("a..b", null), y));
    Files.delete(path);

    assertThat(parts)
        .extracting(Part::vector)
        .containsExactly(new double[] {3, 6}, new double[] {1, 2, 4, 5}, new double[] {3, 6});
    assertThat(parts.get(0)).hasToString("2 values from " + path + ", column 'y', lines 2 to 3");
    assertThat(file.matrix("a..b")).isSameAs(parts.get(1).matrix());
  }

  @Test
  void aWrittenVectorReadsBack() throws IOException {
    Path path = folder.resolve("x.npy");
    try (OutputStream out = Files.newOutputStream(path)) {
      DataFile.writeNpy(new double[] {0.1, -1e300}, out);
    }
    assertThat(DataFile.of(path).vector()).containsExactly(0.1, -1e300);
  }

  @Test
  void aFormulaMayBeInAnyEncoding() throws IOException {
    Path path = Files.writeString(folder.resolve("f"), "# β\r\nx[1]^2", UTF_16);
    assertThat(DataFile.readFormula(path)).isEqualTo("# β\nx[1]^2");
  }
}
