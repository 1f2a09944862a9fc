package dev.conjugo.kernels.internal.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.internal.ir.MatrixVector;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.threads.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ColumnScreeningTest {
  private static final int ROWS = 40;
  private static final int COLUMNS = 300;
  private static final double WEIGHT = 7;

  private final Random random = new Random(1);
  private final double[] matrix = random.doubles(ROWS * COLUMNS, -1, 1).toArray();
  private final double[] r = random.doubles(ROWS, -2, 2).toArray();
  private final double[] product = new double[COLUMNS];
  private final double[] margins = new double[COLUMNS];
  private int wholeProducts;

  private double entry(int j) {
    return IntStream.range(0, ROWS).mapToDouble(i -> matrix[i * COLUMNS + j] * r[i]).sum();
  }

  private void multiply(Screening screening) {
    screening.multiplyTransposed(
        r,
        product,
        margins,
        () -> Arrays.setAll(margins, j -> margins[j] + Math.abs(product[j]) - WEIGHT),
        () -> {
          wholeProducts++;
          Arrays.setAll(product, this::entry);
        });
  }

  @Test
  void smallChangesNeedNoWholeProductAndMissNoEntryThatMatters() {
    var shape = new MatrixVector(new Step.Sweep(List.of()), 0, 0, ROWS, COLUMNS, COLUMNS, 1, 1, 2);
    var screening = new Screening(matrix, shape, Workers.CALLER);
    for (int step = 0; step < 10; step++) {
      Arrays.setAll(r, i -> r[i] + 1e-3 * random.nextGaussian());
      multiply(screening);
      int[] large = IntStream.range(0, COLUMNS).filter(j -> Math.abs(entry(j)) >= WEIGHT).toArray();
      assertThat(large).isNotEmpty();
      for (int j : large) {
        assertThat(product[j]).isCloseTo(entry(j), within(1e-12));
      }
    }
    assertThat(wholeProducts).isEqualTo(1);

    Arrays.setAll(r, i -> -r[i]);
    multiply(screening);
    assertThat(wholeProducts).isEqualTo(2);
  }
}
