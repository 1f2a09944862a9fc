package dev.conjugo.kernels.internal.compiler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.data.IndexData;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InterpolationTest {
  private static Evaluation at(String text, Data table, double... x) {
    return Evaluation.of(new Model(text, x.length, Map.of("T", table)).plan(), x);
  }

  /** The cubic is exact for a quadratic away from the edges, and the linear for a plane. */
  @Test
  void bothReproduceTheirPolynomials() {
    double[] values = new double[6 * 7];
    Arrays.setAll(values, k -> Math.pow(k / 7 + 1, 2) * (k % 7 + 1));
    var table = new DenseData(6, 7, values);
    Evaluation cubic = at("cubic(T, x[1], x[2])", table, 3.25, 4.5);
    assertThat(cubic.f()).isEqualTo(3.25 * 3.25 * 4.5);
    assertThat(cubic.g()).containsExactly(2 * 3.25 * 4.5, 3.25 * 3.25);
    Evaluation linear = at("linear(T, x[1], x[2])", table, 3.25, 4.5);
    assertThat(linear.f()).isEqualTo((9 + 7 * 0.25) * 4.5);
    assertThat(linear.g()).containsExactly(7 * 4.5, 9 + 7 * 0.25);
  }

  @ParameterizedTest
  @ValueSource(strings = {"linear", "cubic"})
  void noPositionReadsOutside(String function) {
    Data table = Data.of(5, 7, 2, 9);
    String text = "sum(i=1..n: " + function + "(T, x[i]))";
    double[] far = {
      -1e300, 0.99, 4.01, 3e9, 1e300, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY
    };
    Evaluation outside = at(text, table, far);
    assertThat(outside.f()).isEqualTo(3 * 5 + 4 * 9);
    assertThat(outside.g()).containsOnly(0);
    assertThat(at(text, table, 2, Double.NaN).f()).isNaN();
    assertThat(at(text, Data.of(8), -1, 1, 2).f()).isEqualTo(24);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
    linear(T) | 1 to 3 indices
    cubic(T, 1, 2, 3, x[1]) | 1 to 3 indices
    linear(T, 1, 2, x[1]) | an index for each axis
    linear(x, 1.5) | takes data, and no unknown
    linear(2, x[1]) | takes the name of a data array
    x[1]*levels(T) | takes whole numbers
    x[1]*normal() | cannot stand in a sum, a list or a model
    """)
  void misuseIsRefused(String text, String cause) {
    assertThatThrownBy(() -> at(text, Data.of(1.5, 2), 1))
        .isInstanceOf(FormulaException.class)
        .hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    linear(x[1], 3) + cubic(x[1]) where linear(a, b) = a*b; cubic(a) = a^3 | 14
    linear*cubic*levels*for*normal where linear = 1; cubic = 2; levels = 3; for = 4; normal = x[1] | 48
    linear(1)^2 over linear[1] | 4
    levels(1) + uniform(3) over levels[1] where uniform(a) = a | 5
    sum(linear=1..3: sum(for=1..2: linear*for*x[1])) | 36
    x[1] where unused[t] = unused[t] | 2
    """)
  void theNewWordsAreStillFreeAsNames(String text, double atTwo) {
    assertThat(Evaluation.of(text, 2).f()).isEqualTo(atTwo);
  }

  /** The first row starts before the array. */
  @Test
  void aPickedRowMayBePartlyOutsideItsArray() {
    Map<String, Data> data =
        Map.of(
            "a",
            new IndexData(new int[] {1, 3, 2, 1}),
            "T",
            new DenseData(3, 40, IntStream.range(0, 120).asDoubleStream().toArray()));
    String text = "sum(e=1..4: sum(k=1..40: if(k > 1, T[a[e], k-1], 0)*x[k])^2)";
    double[] x = new double[40];
    x[1] = 1;
    assertThat(Evaluation.of(new Model(text, 40, data).plan(), x).f()).isEqualTo(80 * 80 + 40 * 40);
  }
}
