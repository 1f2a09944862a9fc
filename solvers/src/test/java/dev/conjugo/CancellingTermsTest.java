package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.problems.internal.Catalogue;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Near these minima f is far smaller than its terms, so that its own size hides its rounding. */
class CancellingTermsTest {
  @ParameterizedTest
  @ValueSource(strings = {"ext-qp2", "arwhead", "ext-penalty", "engval1", "ext-qp1"})
  void exactSearchesDoNotTakeRoundingForAKink(String id) {
    Objective objective = Objective.formula(Catalogue.find(id).formula());
    for (String method : List.of("yhm", "fr", "prp", "wyl")) {
      Minimizer minimizer =
          Minimizer.builder().method(Method.byId(method)).protocol(Protocol.SALIH).build();
      for (int n : new int[] {10, 100, 500}) {
        for (double value : new double[] {10, 20}) {
          double[] start = new double[n];
          Arrays.fill(start, value);
          assertThat(minimizer.minimize(objective, start).status())
              .as("%s, n = %d, from %s", method, n, value)
              .isEqualTo(Status.CONVERGED);
        }
      }
    }
  }
}
