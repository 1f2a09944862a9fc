package dev.conjugo.kernels.internal.numerics.elements;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SemidefiniteTest {
  /** Sums of squares of random vectors that are orthogonal to the ones, some of them subtracted. */
  @ParameterizedTest
  @CsvSource({"1, 0, 1", "2, 1, 0", "6, 1, 2", "12, 6, 0", "12, 6, 3", "12, 0, 5", "24, 18, 4"})
  void itKeepsWhatIsSemidefiniteAndTheNullVectors(int order, int added, int subtracted) {
    var random = new Random(order);
    var projection = new Semidefinite(order);
    for (int trial = 0; trial < 50; trial++) {
      double[] given = new double[order * order];
      for (int term = 0; term < added + subtracted; term++) {
        double[] v = random.doubles(order, -1, 1).toArray();
        double mean = order == 1 ? 0 : Arrays.stream(v).sum() / order;
        double sign = term < added ? 1 : -random.nextDouble();
        Arrays.setAll(given, k -> given[k] + sign * (v[k / order] - mean) * (v[k % order] - mean));
      }
      double[] kept = given.clone();
      projection.apply(kept, 0);

      double[][] rows = new double[order][];
      Arrays.setAll(rows, i -> Arrays.copyOfRange(kept, i * order, (i + 1) * order));
      if (order == 1) {
        assertThat(kept[0]).isCloseTo(-given[0], within(1e-15));
      } else {
        assertThat(Arrays.stream(rows).mapToDouble(row -> Arrays.stream(row).sum()))
            .allMatch(sum -> Math.abs(sum) < 1e-11);
      }
      assertThat(SmallMatrices.eigenpairs(rows)).allMatch(pair -> pair.value() > -1e-11);
      if (subtracted == 0) {
        assertThat(kept).containsExactly(given, within(1e-12));
      }
    }
  }
}
