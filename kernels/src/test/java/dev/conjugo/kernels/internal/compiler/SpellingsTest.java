package dev.conjugo.kernels.internal.compiler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.data.DenseData;
import dev.conjugo.kernels.internal.engine.Cost;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Spellings of one model take the same work, by the count of their gradients' operations and bytes.
 */
class SpellingsTest {
  private static final String CUBE =
      "sum(i=0..60: sum(j=0..60: sum(k=0..60: (z(i+1, j, k) - z(i, j, k))^2 + (z(i, j+1, k) - z(i, j, k))^2 + (z(i, j, k+1) - z(i, j, k))^2 - z(i, j, k))))"
          + " over u[60, 60, 60] where z(i, j, k) = %s";

  private static final String PLANE =
      "sum(%s=1..299: sum(%s=1..299: (z(i+1, j) - z(i, j))^2 + (z(i, j+1) - z(i, j))^2 + y[i, j]*z(i, j))) %s";

  static Stream<Arguments> models() {
    return Stream.of(
        spellings(
            216_000,
            CUBE,
            "if(i < 1 or j < 1 or k < 1 or i > 60 or j > 60 or k > 60, 0, u[i, j, k])",
            "if(min(i, min(j, k)) < 1 or max(i, max(j, k)) > 60, 0, u[i, j, k])",
            "if(min(i, min(j, k)) == 0 or max(i, max(j, k)) == 61, 0, u[i, j, k])",
            "if(max(abs(i - 30.5), max(abs(j - 30.5), abs(k - 30.5))) < 30, u[i, j, k], 0)",
            "if(i*j*k*(61 - i)*(61 - j)*(61 - k) == 0, 0, u[i, j, k])",
            "if(i > 0 and j > 0 and k > 0 and i != 61 and j != 61 and k != 61, u[k, j, i], 0)"),
        spellings(
            216_000,
            CUBE,
            "u[mod(i - 1, 60) + 1, mod(j - 1, 60) + 1, mod(k - 1, 60) + 1]",
            "u[w(i), w(j), w(k)]; w(t) = if(t < 1, 60, if(t > 60, 1, t))"),
        spellings(
            216_000,
            CUBE,
            "u[w(i), w(j), w(k)]; w(t) = max(1, min(60, t))",
            "u[w(i), w(j), w(k)]; w(t) = if(t < 1, 1, if(t > 60, 60, t))"),
        spellings(
            90_000,
            "%s",
            PLANE.formatted("i", "j", "over u[300, 300] where z(i, j) = u[i, j]"),
            PLANE.formatted("j", "i", "over u[300, 300] where z(i, j) = u[i, j]"),
            PLANE.formatted("i", "j", "over u[300, 300] where z(i, j) = u[j, i]"),
            PLANE.formatted("i", "j", "where z(i, j) = x[300*(i - 1) + j]")),
        spellings(
            90_000,
            "sum(i=1..29999: (sum(c=1..3: (z(i+1, c) - z(i, c))^2) - 1)^2) %s",
            "over r[30000, 3] where z(i, c) = r[i, c]",
            "over r[3, 30000] where z(i, c) = r[c, i]",
            "where z(i, c) = x[3*(i - 1) + c]"),
        spellings(
            300,
            "sum(r=1..300: (sum(j=1..300: %s*x[j]) - 1)^2)",
            "y[r, j]",
            "y[j, r]",
            "y[300*(r - 1) + j]"));
  }

  @ParameterizedTest
  @MethodSource("models")
  void takeTheSameWork(int n, List<String> texts) {
    Map<String, Data> data = Map.of("y", new DenseData(300, 300, RandomFormulas.point(1, 90_000)));
    List<Cost> costs =
        texts.stream()
            .map(text -> new Model(text, n, data).plan().gradient().cost().get())
            .toList();
    for (ToDoubleFunction<Cost> count :
        List.<ToDoubleFunction<Cost>>of(Cost::operations, Cost::bytes)) {
      double[] counts = costs.stream().mapToDouble(count).toArray();
      DoubleSummaryStatistics ends = Arrays.stream(counts).summaryStatistics();
      assertThat(ends.getMax())
          .as(Arrays.toString(counts))
          .isLessThanOrEqualTo(1.3 * ends.getMin());
    }
  }

  private static Arguments spellings(int n, String frame, String... parts) {
    return Arguments.of(n, Arrays.stream(parts).map(frame::formatted).toList());
  }
}
