package dev.conjugo.kernels.internal.compiler.bind;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.Evaluation;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.syntax.Limits;
import dev.conjugo.kernels.internal.data.Data;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FormulaSumTest {
  private static final double[] X = {0.5, -2, 3};

  /** They use the same few names in every role. */
  private static final List<String> TEXTS =
      List.of(
          "w*x[1] - x[2] # a comment, where + (",
          "sum(i=1..n: y[i]*x[i]^2) + i",
          "w*r[2] where w = 7; r[k] = x[k]*k; # the end",
          "# first\nr(1) # second\nwhere r(w) = w*x[2] + k # third",
          "-sum(k=1..len(y): w*x[k]) + softplus(x[1])",
          "len(x[1]) + softplus*y[2] where len(u) = u^3; y[i] = x[i] + w_2",
          "softplus(x[3]) where softplus(i) = i*w; w_2 = 1",
          "len*len(y)*x[3]");

  static Stream<Map<String, String>> renamings() {
    return Stream.of(
        Map.of(),
        Map.of("w", "k", "y", "r"),
        Map.of("w", "i", "i", "w"),
        Map.of("len", "u", "w", "softplus", "r", "w_2"));
  }

  @ParameterizedTest
  @MethodSource("renamings")
  void aSumIsWorthItsTwoSides(Map<String, String> renamed) {
    for (String first : TEXTS) {
      for (String second : TEXTS) {
        Formula left = Formula.parse(first);
        Formula right = Formula.parse(second);
        Formula sum = left.plus(right, renamed);
        double expected = value(left, Map.of()) + value(right, renamed);
        assertThat(value(Formula.parse(sum.text()), Map.of()))
            .as(sum.text())
            .isCloseTo(expected, withinPercentage(1e-11));
      }
    }
  }

  @Test
  void onlyNamesThatClashChange() {
    Formula left = Formula.parse("w*r + s where r = x[1]; q = 2 # note");
    Formula right = Formula.parse("w*r - s where r = x[2]; s = 3;");
    Formula sum = left.plus(right, Map.of("w", "v"));
    assertThat(sum.text())
        .isEqualTo("w*r + s\n+ (v*r_2 - s_2)\nwhere r = x[1]; q = 2;\nr_2 = x[2]; s_2 = 3");
    assertThat(sum.parameters()).containsExactly("w", "s", "v");
  }

  @Test
  void aLongSumDoesNotNest() {
    Formula term = Formula.parse("r where r = x[1]");
    Formula sum = term;
    for (int count = 1; count < 2 * Limits.NESTING; count++) {
      sum = sum.plus(term, Map.of());
    }
    assertThat(value(sum, Map.of())).isEqualTo(2 * Limits.NESTING * X[0]);
  }

  @Test
  void anUnusedNameOccursNowhere() {
    Formula left = Formula.parse("w + sum(w_2=1..n: x[w_2])");
    Formula right = Formula.parse("w_3 where w_3 = 1");
    assertThat(left.unusedName("w", right, List.of("w_4"))).isEqualTo("w_5");
    assertThat(left.unusedName("v", right, List.of())).isEqualTo("v");
    assertThat(left.unusedName("pi", right, List.of())).isEqualTo("pi_2");
  }

  @Test
  void namesThatCannotWorkAreRefused() {
    Formula number = Formula.parse("w*x[1]");
    assertThatThrownBy(() -> number.plus(Formula.parse("w[1]"), Map.of()))
        .isInstanceOf(FormulaException.class)
        .hasMessageContaining("both as a number and as an array");
    for (String name : List.of("n", "where", "a+b", "")) {
      assertThatThrownBy(() -> number.plus(number, Map.of("w", name)))
          .hasMessage("'" + name + "' cannot be a name in a formula.");
    }
  }

  /** With a value for each free name that depends on what it is renamed to. */
  private static double value(Formula formula, Map<String, String> renamed) {
    ToDoubleFunction<String> valueOf =
        name -> new SplittableRandom(renamed.getOrDefault(name, name).hashCode()).nextDouble(1, 2);
    var parameters = new HashMap<String, Double>();
    formula.parameters().forEach(name -> parameters.put(name, valueOf.applyAsDouble(name)));
    var data = new HashMap<String, Data>();
    for (String name : formula.arrays()) {
      data.put(name, Data.of(new double[] {1, valueOf.applyAsDouble(name), 3}));
    }
    return Evaluation.of(Planner.plan(formula, X.length, parameters, data), X).f();
  }
}
