package dev.conjugo.problems.internal;

import java.util.Arrays;
import java.util.Map;
import java.util.Random;

/** Data drawn from a seed. Random and StrictMath give the same bits on every JDK. */
final class Generated {
  private static final long SEED = 1;
  private static final int ENTRIES_A_ROW = 40;

  private Generated() {}

  static Inputs image(int n) {
    return new Inputs(Map.of("m", Math.sqrt(n)), Map.of("y", noisyImage(n)), Map.of());
  }

  static double[] noisyImage(int n) {
    var random = new Random(SEED);
    int m = (int) Math.sqrt(n);
    double[] image = new double[n];
    for (int k = 0; k < n; k++) {
      int row = k / m;
      double across = (k % m + 0.5) / m - 0.5;
      double down = (row + 0.5) / m - 0.5;
      double disc = across * across + down * down < 0.3 * 0.3 ? 0.7 : 0;
      double step = across > 0.2 ? 0.3 : 0;
      image[k] = disc + step + 0.1 * random.nextGaussian();
    }
    return image;
  }

  /** The points are numbered in strips, of which the last may be short. */
  static Inputs mesh(int n) {
    var random = new Random(SEED);
    int width = (int) Math.ceil(Math.sqrt(n));
    int strips = (n + width - 1) / width;
    double[] load = new double[n];
    int[] a = new int[3 * n];
    int[] b = new int[3 * n];
    int edges = 0;
    for (int point = 1; point <= n; point++) {
      int strip = (point - 1) / width;
      double x = ((point - 1) % width + random.nextDouble()) / width;
      double y = (strip + random.nextDouble()) / strips;
      load[point - 1] = StrictMath.sin(6 * x) * StrictMath.cos(4 * y);
      boolean hasRight = point % width != 0 && point < n;
      if (hasRight) {
        a[edges] = point;
        b[edges++] = point + 1;
      }
      if (point + width <= n) {
        a[edges] = point;
        b[edges++] = point + width;
      }
      if (hasRight && point + width < n) {
        int flip = random.nextInt(2);
        a[edges] = point + flip;
        b[edges++] = point + width + 1 - flip;
      }
    }
    return new Inputs(
        Map.of("E", (double) edges),
        Map.of("load", load),
        Map.of("a", Arrays.copyOf(a, edges), "b", Arrays.copyOf(b, edges)));
  }

  /** A few columns are in most rows and most are in none, as with the words of texts. */
  static Inputs sparseSamples(int n) {
    var random = new Random(SEED);
    double[] weights = normal(n, 0.5, random);
    double logOfN = StrictMath.log(n);
    double[] labels = new double[n / 5];
    int[] columns = new int[ENTRIES_A_ROW * labels.length];
    double[] values = new double[columns.length];
    for (int row = 0, from = 0; row < labels.length; row++, from += ENTRIES_A_ROW) {
      for (int k = from; k < from + ENTRIES_A_ROW; k++) {
        columns[k] = (int) StrictMath.exp(logOfN * random.nextDouble());
      }
      Arrays.sort(columns, from, from + ENTRIES_A_ROW);
      double margin = 0;
      for (int k = from; k < from + ENTRIES_A_ROW; k++) {
        values[k] = random.nextDouble();
        margin += values[k] * weights[columns[k] - 1];
      }
      labels[row] = label(margin, random);
    }
    int[] starts = new int[labels.length + 1];
    Arrays.setAll(starts, row -> ENTRIES_A_ROW * row + 1);
    return new Inputs(
        Map.of("M", (double) labels.length),
        Map.of("val", values, "y", labels),
        Map.of("ptr", starts, "col", columns));
  }

  /** The rows stop growing at the usual size, so that beyond it the data is linear in n. */
  static Inputs denseSamples(int n) {
    var random = new Random(SEED);
    double[] weights = normal(n, 1 / Math.sqrt(n), random);
    double[] labels = new double[Math.min(40 * n, 20_000)];
    double[] matrix = normal(labels.length * n, 1, random);
    for (int row = 0; row < labels.length; row++) {
      double margin = 0;
      for (int j = 0; j < n; j++) {
        margin += matrix[row * n + j] * weights[j];
      }
      labels[row] = label(margin, random);
    }
    return new Inputs(
        Map.of("M", (double) labels.length), Map.of("A", matrix, "y", labels), Map.of());
  }

  private static double[] normal(int count, double deviation, Random random) {
    double[] values = new double[count];
    for (int k = 0; k < count; k++) {
      values[k] = deviation * random.nextGaussian();
    }
    return values;
  }

  private static double label(double margin, Random random) {
    return random.nextDouble() * (1 + StrictMath.exp(-margin)) < 1 ? 1 : -1;
  }
}
