package dev.conjugo.kernels.internal.compiler.bind;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.kernels.internal.data.Data;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a bound formula knows of itself. */
class AnalysisTest {
  private static final int N = 40_000;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          # term                                      | convex | smooth | poles
          w[i]*(x[i] - x[i+1])^4 - s[i]*x[i]          | true   | true   | false
          s[i]*(x[i] - x[i+1])^2                      | false  | true   | false
          (i - 2)*x[i]^2                              | false  | true   | false
          sqrt(1e-4 + x[i]^2 + i*(x[i+1] - x[i])^2)   | true   | true   | false
          sqrt(x[i]^2 - 1)                            | false  | false  | false
          sqrt(x[i]^2 + x[i+1] + 9)                   | false  | false  | false
          (1 + x[i]^2)^0.4                            | false  | true   | false
          log(1 + exp(s[i]*x[i])) - log(x[i])         | true   | true   | false
          log(1 + x[i]^2)                             | false  | true   | false
          (x[i]^2 - 1)^2                              | false  | true   | false
          x[i]*x[i+1]                                 | false  | true   | false
          exp(-x[i]^2/x[i+1]^2)                       | false  | true   | false
          -exp(x[i])                                  | false  | true   | false
          max(0, 1 - s[i]*x[i])^2 + abs(x[i])         | true   | false  | false
          min(x[i]^2, 1)                              | false  | false  | false
          if(x[i] > 0, x[i]^2, 1/x[i]^2)              | false  | false  | false
          1/(1 + x[i]^2)                              | false  | true   | false
          if(i > 1, 1/(x[i] - x[i-1])^2, 0)           | false  | true   | true
          (s[i] - x[1]/(x[2] + i))^2                  | false  | true   | true
          logsumexp(k=0..1: x[i+k]) - x[i]            | true   | true   | false
          logsumexp(k=1..99: s[k]*x[i])               | true   | true   | false
          logsumexp(k=i..n: x[k])                     | true   | true   | false
          -logsumexp(k=1..99: s[k]*x[i])              | false  | true   | false
          logsumexp(k=0..1: x[i+k]*x[i])              | false  | true   | false
          """)
  void itIsRightOrInDoubt(String term, boolean convex, boolean smooth, boolean poles) {
    BoundFormula bound = bind("sum(i=1..n-1: " + term + ")");
    assertThat(bound.isConvex()).as("convex").isEqualTo(convex);
    assertThat(bound.isSmooth()).as("smooth").isEqualTo(smooth);
    assertThat(!bound.sidesOfPoles().is(0)).as("poles").isEqualTo(poles);
  }

  @Test
  void anIndexIsCheckedWithinItsOwnLoops() {
    String mean =
        "sum(i=1..n: if(i > 1, (x[i] - g)^2, 0)) where g = sum(j=1..n: x[t[j] + shift])/n; shift = ";
    assertThat(bind(mean + 0).n()).isEqualTo(N);
    assertThat(bind("sum(i=1..n: logsumexp(j=t[i]..n: x[j]))").n()).isEqualTo(N);
    assertThatThrownBy(() -> bind(mean + 1)).hasMessageContaining("is 40001 at i = 2, j = 1");
  }

  @Test
  void anIndexThatWrapsAroundAShortLoopIsCheckedWithoutVisitingTheLongOnes() {
    String text =
        "sum(i=1..n: sum(j=1..n: sum(k=1..3: x[min(min(t[i], t[j]), last) + mod(k, 3)]))) where last = ";
    assertThat(bind(text + "n - 2").n()).isEqualTo(N);
    assertThatThrownBy(() -> bind(text + "n - 1"))
        .hasMessageContaining("is 40001 at i = 1, j = 1, k = 2");
  }

  @Test
  void tooManyTermsAreRefusedWithThePlaceAndARemedy() {
    assertThatThrownBy(() -> bind("x[1] + sum(i=1..n: sum(j=1..n: x[mod(i*j, n) + 1]))"))
        .hasMessageContainingAll("too large", "as data", "column 32");
  }

  private static BoundFormula bind(String text) {
    return Formula.parse(text)
        .bind(
            N,
            Map.of(),
            Data.of(
                Map.of(
                    "w", IntStream.range(0, N).mapToDouble(i -> i % 3).toArray(),
                    "s", IntStream.range(0, N).mapToDouble(Math::sin).toArray(),
                    "t", IntStream.range(0, N).mapToDouble(i -> N - i).toArray())));
  }
}
