package dev.conjugo.kernels.internal.compiler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.kernels.FormulaException;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.ir.Repeat;
import dev.conjugo.kernels.internal.ir.Serial;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecurrencesTest {
  private static final int SEEDS = Integer.getInteger("conjugo.test.seeds", 4);

  @Test
  void randomOnesAgreeWithTheirText() {
    try (Engine engine = Engines.open("scalar", 1)) {
      for (int seed = 0; seed < 40 * SEEDS; seed++) {
        new RandomRecurrences(seed).assertRightOn(engine);
      }
    }
  }

  private static double value(String text, double... x) {
    return Evaluation.of(text, x).f();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    f[50]*x[1] where f[k] = if(k <= 2, 1, f[k-1] + f[k-2]) | 12586269025
    x[1]*g(10) where g(k) = if(k == 0, 1, k*g(k - 1)) | 3628800
    C(40, 20) where C(m, k) = if(k == 0 or k == m, x[1], C(m-1, k-1) + C(m-1, k)) | 137846528820
    a[1000000] where a[t] = if(t == 0, 0, b[t] + x[1]); b[t] = a[t-1] + 1 | 2000000
    a[5] where a[t] = if(t < -3, 0, b[t+1]); b[t] = a[t-2] + x[1] | 9
    h[9] where h[t] = if(t < 1, 1, x[1]*sum(j=t-3..t-1: h[j])) | 355
    h[4] where h[t] = if(t < 1, 2*x[1], prod(k=1..2: h[t-k])) | 256
    sum(t=1..0: h[t]) + x[1] where h[t] = h[t-1] | 1
    """)
  void knownSequences(String text, double expected) {
    assertThat(value(text, 1)).isEqualTo(expected);
  }

  /** The data is just as wide as the tree. */
  @Test
  void onlyWhatIsNeededMustBeInRange() {
    int n = 300;
    double[] x = new double[n];
    Arrays.setAll(x, i -> i);
    Evaluation mean =
        Evaluation.of("V(n, 1) where V(t, i) = if(t == 1, x[i], (V(t-1, i) + V(t-1, i+1))/2)", x);
    assertThat(mean.f()).isEqualTo((n - 1) / 2.0);
    assertThat(mean.g()[0]).isEqualTo(Math.scalb(1.0, 1 - n));
    assertThat(Arrays.stream(mean.g()).sum()).isCloseTo(1, within(1e-13));
  }

  /** Beside the cone that is needed, the logarithm is taken of zeros. */
  @ParameterizedTest
  @ValueSource(ints = {2, 500})
  void entriesThatNothingNeedsLeakNoNaN(int width) {
    double[] x = new double[width + 8];
    Arrays.fill(x, 1);
    Evaluation at =
        Evaluation.of(
            "sum(i=1..n-8: z(9, i)) where z(t, i) = if(t == 1, x[i], 1 + log(z(t-1, i+1)))", x);
    assertThat(at.f()).isEqualTo(width);
    assertThat(at.g())
        .containsExactly(IntStream.range(0, x.length).mapToDouble(i -> i < 8 ? 0 : 1).toArray());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
    h[3] where h[t] = if(t == 1, x[1], h[t]) | each cycle must lower the first argument | h[t])
    h[3] where h[t] = if(t == 9, x[1], h[t+1]) | each cycle must lower the first argument | h[t+1]
    a[3] where a[t] = if(t == 1, x[1], b[t-1]); b[t] = 2*a[t+1] | each cycle must lower the first argument | [t
    h[3] where h[t] = if(t == 1, x[1], h[floor(t/2)]) | must be t less a whole number | h[floor
    h[3] where h[t] = if(t == 1, x[1], h[1]) | must be t less a whole number | h[1]
    h[3] where h[t] = x[1]*h[t-1] | never reaches a first step | h[t-1]
    h[4] where h[t] = if(t == 1, x[1], h[t-2]) | never reaches a first step | h[t-2]
    z(3, 1) where z(t, i) = x[1] + z(t-1, i+1) | never reaches a first step | z(t-1
    h[3] where h[t] = if(x[1] > t, 1, h[t-1]) | never reaches a first step | h[t-1]
    h[9] where h[t] = if(t == 1, 1, h[t-1]*x[t]) | is 2 at t = 2 | x[t]
    h[2.5] where h[t] = if(t <= 1, x[1], h[t-1]) | not a whole number | h[2.5]
    h[x[1]] where h[t] = if(t == 1, 1, h[t-1]) | cannot depend on x | h[x[1]]
    h[9] where h[t] = if(t == 1, x[1], h[t-1001]) | at most 1000 steps | h[t-1001]
    h[9] where h[t] = x[1] + sum(j=1..t-1: h[j]) | a fixed number of terms | sum(
    z(9, 1) where z(t, i) = if(t == 1, x[1], sum(j=1..t: z(t-1, j))) | the same range at every step | sum(
    z(9e8, 1) where z(t, i) = if(t == 1, x[1], z(t-1, i)) | The recurrence is too large | z(t, i)
    c where c = h[3]; h[t] = if(t == 1, x[1], c*h[t-1]) | is defined in terms of itself | c*h
    u^2 over u >= h[2] where h[t] = if(t == 1, 1, h[t-1]) | cannot be used here | h[2]
    """)
  void refusalsShowTheirPlace(String text, String cause, String place) {
    Formula formula = Formula.parse(text);
    String[] lines =
        catchThrowableOfType(
                FormulaException.class,
                () -> {
                  formula.bounds(1, Map.of(), Map.of());
                  formula.bind(1, Map.of(), Map.of());
                })
            .getMessage()
            .split("\n", 0);
    assertThat(lines[0]).contains(cause);
    assertThat(
            lines[2].substring(
                lines[3].indexOf('^'),
                Math.min(lines[2].length(), lines[3].indexOf('^') + place.length() + 1)))
        .contains(place);
  }

  @Test
  void tenThousandStepsOfAHundredThousandFitInLittleMemory() {
    String text =
        "sum(t=1..10000: sum(i=1..n: z(t, i)^2)) where z(t, i) = if(t == 1, x[i], sin(z(t-1, i)) - z(t-1, mod(i, n) + 1)/9)";
    Plan plan = new Model(text, 100_000, Map.of()).plan();
    assertThat(plan.storage().bytes()).isLessThan(200_000_000);
    assertThat(plan.structure().findings()).anyMatch(finding -> finding.startsWith("checkpoints"));
  }

  @Test
  void aNarrowStateIsOneLoopAndAWideOneRepeatsItsSteps() {
    String text = "sum(i=1..n: z(99, i)^2) where z(t, i) = if(t == 1, x[i], sin(z(t-1, i)))";
    assertThat(new Model(text, 3, Map.of()).plan().gradient().prelude())
        .anyMatch(Serial.class::isInstance)
        .noneMatch(Repeat.class::isInstance);
    assertThat(new Model(text, 3000, Map.of()).plan().gradient().prelude())
        .anyMatch(Repeat.class::isInstance)
        .noneMatch(Serial.class::isInstance);
  }
}
