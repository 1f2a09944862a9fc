package dev.conjugo.kernels.internal.compiler.bind;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.Evaluation;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.data.Data;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.assertj.core.api.AbstractThrowableAssert;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadFormulaTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      sum(i=1..n: x[i]^2                 | Expected ')' but the formula ends
      sum(i=1..n: 2x[i])                 | Expected ')' but found 'x'
      sum(x[i])                          | Expected a loop variable
      x[1]***2                           | found '*'
      x[1] \u2212 1                      | U+2212
      sqr(x[1])                          | Unknown function 'sqr'. Did you mean 'sqrt'?
      wieght*x[1]                        | Did you mean 'weight'?
      sum(i=1..N: x[i])                  | Did you mean 'n'?
      yy[1]*x[1]                         | Did you mean 'y'?
      y*x[1]                             | needs an index
      x(1)                               | square brackets
      min(x[1])                          | takes 2 arguments
      x[1] < 2                           | A condition is not a number
      if(x[1], 1, 2)                     | Expected a condition
      if(1 < x[1] < 2, 1, 2)             | do not chain
      1e999*x[1]                         | too large
      sum(i=1..n: x[i+1])                | x[i+1] is 8 at i = 7, n = 7, which is out of range: x runs from 1 to 7
      sum(i=1..n: if(i > 1, x[i-2], 0))  | is 0 at i = 2
      sum(i=1..n: if(x[i] > 1, x[i-1], 0)) | is 0 at i = 1
      sum(i=1..n: y[i]*x[i])             | y runs from 1 to 3
      sum(i=1..2: sum(j=1..4: x[i*j]))   | is 8 at i = 2, j = 4
      sum(i=1..3: x[y[i]])               | is 2.5 at i = 2, n = 7, which is not a whole number
      sum(i=1..n/2: x[2*i])              | The bound n/2 is 3.5 at n = 7, which is not a whole number
      sum(i=1..1e12: x[1])               | past the limit
      x[x[1]]                            | cannot depend on x
      sum(i=1..x[1]: i)                  | cannot depend on x
      a where a = b; b = a*x[1]          | defined in terms of itself
      a where a = 1; a = 2               | defined twice
      x[1] where n = 2                   | part of the language
      sum(i=1..n: r) where r = x[i]      | pass it as an argument
      """)
  void theCauseIsNamedAndItsPlaceMarked(String formula, String cause) {
    refused(formula, 7).hasMessageContaining(cause).hasMessageContaining("^");
  }

  @Test
  void theMarkStandsUnderTheFault() {
    refused("# a chain\nsum(i=1..n:\tx[i-1])", 3)
        .hasMessageEndingWith("At line 2, column 13:\n  sum(i=1..n: x[i-1])\n              ^^^^^^");
  }

  @Test
  void limitsAreStated() {
    refused(" ".repeat(Limits.CHARACTERS) + "x[1]", 1).hasMessageContaining("the limit is 1000000");
    refused("(".repeat(100_000) + "x[1]", 1).hasMessageContaining("limit of 100 levels");
    refused("-".repeat(100_000) + "x[1]", 1).hasMessageContaining("limit of 100 levels");
    refused("sum(i=1..2: ".repeat(13) + "x[i]" + ")".repeat(13), 2)
        .hasMessageContaining("limit of 12");
    refused(
            "a0 where a5000 = x[1]; " + join(5000, "; ", k -> "a" + k + " = sin(a" + (k + 1) + ")"),
            1)
        .hasMessageContaining("limit of 500 levels");
    refused(
            "a0(x[1]) where a60(t) = t; "
                + join(60, "; ", k -> "a%d(t) = a%d(sin(t)) + a%2$d(cos(t))".formatted(k, k + 1)),
            1)
        .hasMessageContaining("limit of 1000000 parts");
    refused("sum(i=1..n: sum(j=1..n: sin(x[i]*x[j])))", 1_000_000)
        .hasMessageContaining("20000000000 terms");
    refused("sum(i=1..n: sum(j=1..i: x[mod(i*j, n) + 1]))", 1_000_000)
        .hasMessageContaining("500000000 terms");
    refused("x[1]*sum(i=1..n: sum(j=1..i: i*j))", 1_000_000)
        .hasMessageContaining("500000000 terms");
  }

  @Test
  @Tag("exhaustive")
  void longFormulasBelowTheLimitsRun() {
    int n = 20_000;
    double[] ones = new double[n];
    Arrays.fill(ones, 1);
    Evaluation written =
        Evaluation.of("(" + join(n, " + ", k -> "x[" + (k + 1) + "]^2") + ")^2", ones);
    assertThat(written.f()).isEqualTo((double) n * n);
    assertThat(written.g()).containsOnly(4.0 * n);
    Evaluation wide =
        Evaluation.of(
            "sum(i=1..n: " + join(5000, " + ", k -> "(x[i] + " + k + ")^2") + ")", 0, 0, 0);
    assertThat(wide.g()).containsOnly(4999.0 * 5000);
    Evaluation shared =
        Evaluation.of(
            "a0 where a60 = x[1]; " + join(60, "; ", k -> "a%d = a%d + a%2$d".formatted(k, k + 1)),
            1);
    assertThat(shared.g()).containsExactly(0x1p60);
    assertThat(Evaluation.of("(".repeat(98) + "x[1]" + " + 1)".repeat(98), 1).f()).isEqualTo(99);
  }

  private static String join(int count, String separator, IntFunction<String> part) {
    return IntStream.range(0, count).mapToObj(part).collect(Collectors.joining(separator));
  }

  private static AbstractThrowableAssert<?, ? extends Throwable> refused(String formula, int n) {
    return assertThatThrownBy(
            () ->
                Planner.plan(
                    Formula.parse(formula),
                    n,
                    Map.of("weight", 1.0),
                    Map.of("y", Data.of(1, 2.5, 3))))
        .isInstanceOf(FormulaException.class);
  }
}
