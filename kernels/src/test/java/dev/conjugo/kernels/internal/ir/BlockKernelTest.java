package dev.conjugo.kernels.internal.ir;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.internal.data.BlockMatrix;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockKernelTest {
  /** Whole numbers, so that every sum is exact. */
  @ParameterizedTest
  @CsvSource({"1, 1, 3", "2, 2, 3", "3, 2, 2", "3, 3, 6", "6, 3, 6", "5, 4, 7", "9, 6, 1"})
  void productsAreThoseOfPlainLoops(int height, int depth, int width) {
    var random = new Random(1);
    double[] left = random.ints((long) height * depth, -9, 10).asDoubleStream().toArray();
    double[] right = random.ints(2L * depth * width, -9, 10).asDoubleStream().toArray();
    double[] expected = new double[height * width];
    Arrays.setAll(
        expected,
        at ->
            1
                + IntStream.range(0, depth)
                    .mapToDouble(
                        k ->
                            left[k * height + at % height]
                                * right[(width + at / height) * depth + k])
                    .sum());
    BlockKernel kernel = BlockKernel.of(height, depth, width);

    double[] sums = DoubleStream.generate(() -> 1).limit(expected.length).toArray();
    kernel.addProducts(left, 0, right, new int[] {depth * width, 0}, 1, sums);
    double[] product = new double[height];
    kernel.multiply(
        new BlockMatrix(height, depth, 2 * width, new int[] {0, 1}, new int[] {width}, left),
        0,
        1,
        right,
        product);

    assertThat(sums).containsExactly(expected);
    assertThat(product)
        .containsExactly(
            Arrays.stream(expected, 0, height).map(entry -> entry - 1).toArray(), within(0.0));
  }
}
