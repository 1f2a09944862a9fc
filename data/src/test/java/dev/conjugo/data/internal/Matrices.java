package dev.conjugo.data.internal;

import dev.conjugo.Matrix;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;

/** What the tests of every format need. */
public final class Matrices {
  private Matrices() {}

  public static double[][] rows(Matrix matrix) {
    return IntStream.range(0, matrix.rows())
        .mapToObj(r -> IntStream.range(0, matrix.cols()).mapToDouble(j -> matrix.get(r, j) + 0.0))
        .map(row -> row.toArray())
        .toArray(double[][]::new);
  }

  public static byte[] gzip(byte[] bytes) throws IOException {
    var packed = new ByteArrayOutputStream();
    try (var out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }
}
