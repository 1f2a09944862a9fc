package dev.conjugo.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.Unknown;
import dev.conjugo.data.DataFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeconvolveTest {
  private static final int ROWS = 60;
  private static final int COLS = 96;

  /** The test blurs by a sum over neighbours, and so shares nothing with the FFT. */
  @Test
  void theEdgesOfAChequerboardComeBack(@TempDir Path folder) throws IOException {
    double[] sharp =
        IntStream.range(0, ROWS * COLS)
            .mapToDouble(k -> 0.2 + 0.6 * ((k / COLS / 15 + k % COLS / 16) % 2))
            .toArray();
    double[] blurred = new double[sharp.length];
    for (int k = 0; k < sharp.length; k++) {
      for (int a = -10; a <= 10; a++) {
        for (int b = -10; b <= 10; b++) {
          blurred[k] +=
              Math.exp(-(a * a + b * b) / 8.0)
                  / (8 * Math.PI)
                  * sharp[Math.floorMod(k / COLS + a, ROWS) * COLS + Math.floorMod(k + b, COLS)];
        }
      }
    }
    Path input = folder.resolve("blurred.png");
    try (OutputStream out = Files.newOutputStream(input)) {
      DataFile.writePng(List.of(new Unknown("y", 0, List.of(ROWS, COLS))), blurred, out);
    }
    Deconvolve.main(new String[] {input.toString(), folder.resolve("sharp.png").toString(), "2"});
    assertThat(distance(DataFile.of(folder.resolve("sharp.png")).vector(), sharp))
        .isLessThan(distance(blurred, sharp) / 2);
  }

  private static double distance(double[] a, double[] b) {
    return Math.sqrt(IntStream.range(0, a.length).mapToDouble(k -> Math.pow(a[k] - b[k], 2)).sum());
  }
}
