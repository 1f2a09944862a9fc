package dev.conjugo.problems.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.kernels.FormulaException;
import org.junit.jupiter.api.Test;

class StartsTest {
  @Test
  void aListRepeats() {
    assertThat(Starts.of("(-1.2, 1)", 5)).containsExactly(-1.2, 1, -1.2, 1, -1.2);
    assertThat(Starts.of("1,2,3", 4)).containsExactly(1, 2, 3, 1);
    assertThat(Starts.of(" 2e-1 ", 2)).containsExactly(0.2, 0.2);
    assertThat(Starts.of("(1/n, max(2, 3))", 4)).containsExactly(0.25, 3, 0.25, 3);
  }

  @Test
  void bracketsAndCommasDoNotMakeAFormulaAList() {
    assertThat(Starts.of("(i - 1)/(n - 1)", 3)).containsExactly(0, 0.5, 1);
    assertThat(Starts.of("(min(i, 2))", 3)).containsExactly(1, 2, 2);
    assertThat(Starts.of("i # one, two", 2)).containsExactly(1, 2);
    assertThat(Starts.of("1-2", 1)).containsExactly(-1);
  }

  @Test
  void thePerturbationCountsFromOne() {
    assertThat(Starts.perturb(new double[] {1, 2}, 0.5))
        .containsExactly(1 + 0.5 * Math.sin(1), 2 + 0.5 * Math.sin(2));
  }

  @Test
  void badStartsNameTheirFault() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Starts.of("1/(i - 2)", 3))
        .withMessageContaining("Infinity at i = 2");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Starts.of("(1,,2)", 3))
        .withMessageContaining("entry 2");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Starts.of("(1, 2, 3)", 2))
        .withMessageContaining("3 values, but n = 2");
    assertThatThrownBy(() -> Starts.of("1f", 2)).isInstanceOf(FormulaException.class);
  }
}
