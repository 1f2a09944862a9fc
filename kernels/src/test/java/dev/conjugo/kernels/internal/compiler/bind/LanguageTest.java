package dev.conjugo.kernels.internal.compiler.bind;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.internal.compiler.Evaluation;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.layout.Structure;
import dev.conjugo.kernels.internal.compiler.layout.Structure.Path;
import dev.conjugo.kernels.internal.ir.Op;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class LanguageTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      -2^2                                        | -4
      2^3^2                                       | 512
      2^-1                                        | 0.5
      7 - 2 - 1                                   | 4
      12/3/2                                      | 2
      n/4                                         | 1.5
      1.5e1 + .5 + 2.                             | 17.5
      mod(-1, n) + floor(-0.5)                    | 4
      log(exp(2)) + ln(1) + cos(pi)               | 1
      if(1 < 2 or 1 > 2 and 1 > 2, 1, 0)          | 1
      if((1 < 2 or 1 > 2) and 1 > 2, 1, 0)        | 0
      if(n != 6, 1, if(n >= 6 and n <= 6, 2, 3))  | 2
      sum(i=1..n: i)                              | 21
      sum(i=3..2: 1/0)                            | 0
      sum(i=-1..1: sum(i=i..2: i))                | 8
      a + z(2, 3) where z(i, j) = r[i]*j; a = m; r[k] = k + m; m = n/2; | 18
      """)
  void constantsFollowTheRulesOfTheLanguage(String formula, double value) {
    assertThat(Tabulation.value(formula, 6, Map.of())).isCloseTo(value, within(1e-15));
  }

  static List<Op> functions() {
    return Op.functions();
  }

  @ParameterizedTest
  @MethodSource("functions")
  void eachFunctionHasItsNameAndItsDerivative(Op function) {
    double x = 0.7;
    double h = 1e-6;
    double slope = (function.apply(x + h, 0, 0) - function.apply(x - h, 0, 0)) / (2 * h);
    Evaluation result = Evaluation.of("sum(i=1..n: " + function.id() + "(x[i]))", x);
    assertThat(result.f()).isEqualTo(function.apply(x, 0, 0));
    assertThat(result.g()[0]).isCloseTo(slope, within(1e-8));
  }

  @Test
  void commentsAndLineBreaksAreSpaces() {
    assertThat(Tabulation.values("1/i # the start\r\n + n", 2, Map.of())).containsExactly(3, 2.5);
  }

  @Test
  void freeNamesAreParametersAndArrays() {
    Formula formula = Formula.parse("w*sum(i=1..n: r[i]^p) where r[k] = x[k] - y[k]");
    assertThat(formula.parameters()).containsExactly("w", "p");
    assertThat(formula.arrays()).containsExactly("y");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sum(i=1..n: if(x[i] > 0, sqrt(x[i]), 0))                     | 2  | 0  | 0.25
      sum(i=1..n: if(x[i] > 0, r[i], 0) + if(x[i] > 1, r[i], x[i])) where r[k] = sqrt(x[k]) | 3 | 1 | 0.5
      if(x[1] > 0, sum(i=1..n: ln(x[i])), x[2])                    | 4  | 0  | 1
      sum(i=1..n: if(i > 1 and x[i-1] < 0, x[i]^2, 0))             | 16 | 0  | 8
      sum(i=1..n: max(0, x[i])^1.5)                                | 8  | 0  | 3
      sum(i=1..n: x[i]^(i - 1))                                    | 5  | 0  | 1
      if(n > 2, x[3], x[1])                                        | -1 | 1  | 0
      """)
  void aBranchNotTakenLeaksNothing(String formula, double f, double g1, double g2) {
    Evaluation result = Evaluation.of(formula, -1, 4);
    assertThat(result.f()).isEqualTo(f);
    assertThat(result.g()).containsExactly(new double[] {g1, g2}, within(1e-15));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      sum(i=1..n: x[i]^4)                                            | FUSED   | diagonal
      sum(i=1..n/2: x[2*i-1]*x[2*i])                                 | FUSED   | blocks of 2
      sum(i=1..n-1: x[i]*x[i+1])                                     | FUSED   | chain
      sum(i=1..n/2: x[i]*x[i+n/2])                                   | FUSED   | fields: 2
      sum(i=1..n: x[i]*x[n])                                         | FUSED   | arrow
      sum(i=1..n: x[i])^2                                            | FUSED   | global sums
      sum(i=1..n/2: x[i]^2 + x[2*i]^4)                               | FUSED   | blocks of 2
      sum(i=1..n-4: sum(j=0..4: x[i+j])^2)                           | FUSED   | short inner sums
      sum(j=1..3: sum(i=1..n-j: (x[i+j] - x[i])^2))                  | FUSED   | chain
      sum(i=1..99: sum(j=1..99: x[i+100*j]*x[i+100*j-100]))          | FUSED   | grid: 100 x 10000
      sum(k=0..98: sum(j=0..98: sum(i=1..99: x[i+100*j+10000*k]^2))) | FUSED   | grid: 100 x 100 x 100
      sum(j=0..99: sum(i=0..100: if(i > 0, x[i+100*j]^2, 0)))        | FUSED   | grid: 100 x 10000
      sum(k=1..n: if(mod(k, 500) > 0, x[k]*x[k+1], 0))               | FUSED   | grid: 500 x 2000
      sum(i=1..n: x[i]*x[mod(i, n) + 1])                             | FUSED   | offsets
      sum(j=0..499: sum(i=1..500: x[i+500*j]*x[i+500*j+n/2]))        | FUSED   | fields: 4
      sum(i=1..999: sum(j=i+1..1000: sin(x[i] - x[j])))              | GENERAL | dense
      sum(i=1..n: (sum(j=1..i: x[j]/i))^2)                           | SCAN    | prefix sums
      sum(i=1..n: x[i]*x[mod(3*i, n) + 1])                           | GENERAL | general
      """)
  void structureIsFoundAndNamed(String formula, Path path, String finding) {
    Structure structure =
        Planner.plan(Formula.parse(formula), 1_000_000, Map.of(), Map.of()).structure();
    assertThat(structure.path()).isEqualTo(path);
    assertThat(structure.findings()).anyMatch(line -> line.startsWith(finding));
  }
}
