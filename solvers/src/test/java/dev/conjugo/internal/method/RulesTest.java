package dev.conjugo.internal.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.ValueSource;

class RulesTest {
  @ParameterizedTest(name = "{0}, {1}")
  @CsvFileSource(resources = "turns.csv")
  void everyBranchMatchesTheVectorFormula(
      String id, String branch, String g, String p, String d, double a, double theta, double beta) {
    CgCoefficients turn = turn(id, Products.of(vector(g), vector(p), vector(d), a));
    assertThat(turn.theta()).as(branch).isCloseTo(theta, within(1e-10 * (1 + Math.abs(theta))));
    assertThat(turn.beta()).as(branch).isCloseTo(beta, within(1e-10 * (1 + Math.abs(beta))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"pkt", "mfr", "mdy", "nh1", "nh2", "mlscd", "mmdl"})
  void aProjectedDirectionHasSlopeMinusGg(String id) {
    var random = new Random(1);
    for (int round = 0; round < 200; round++) {
      double[] g = random.doubles(5, -1, 1).toArray();
      double[] d = random.doubles(5, -1, 1).toArray();
      var products = Products.of(g, random.doubles(5, -1, 1).toArray(), d, 0.5);
      CgCoefficients turn = turn(id, products);
      double slope = 0;
      for (int i = 0; i < g.length; i++) {
        slope += g[i] * (-turn.theta() * g[i] + turn.beta() * d[i]);
      }
      assertThat(slope).isCloseTo(-products.gg(), within(1e-12 * (1 + Math.abs(turn.beta()))));
    }
  }

  @Test
  void ccombIsPrpWhereItsWeightIsUndefined() {
    // gy ys = gg pp = 4, so t = 0 and beta = a gy/pp.
    assertThat(turn("ccomb", new Products(2, 2, 2, 0, -2, 1, 1, 2)).beta()).isEqualTo(1);
  }

  @Test
  void theMinusRootSurvivesAZeroBeta() {
    // B* = 0, FR = 2 and HS = 1, so t = 1/2 and Q = t FR.
    assertThat(turn("nkt", new Products(1, 2, 1, 0, -4, 1, 4, 7)).beta()).isEqualTo(1);
  }

  @Test
  void hzHasAFloor() {
    // The rule gives -3, and the floor is -1/(100 * 0.01).
    assertThat(turn("hz", new Products(1, 1, 1, 0, -1, 1e4, -3, 1)).beta()).isEqualTo(-1);
  }

  @Test
  void zdkMendsNegativeCurvature() {
    // y = (-1, 1) and d = (1, 0), so z = (D, 1) with D = 1e-6; gz = 1 - 2D, dz = D, gd = -2.
    var p = Products.of(vector("-2 1"), vector("-1 0"), vector("1 0"), 1);
    assertThat(turn("zdk", p).beta()).isCloseTo(2e12 + 1e6, within(1e4));
  }

  private static CgCoefficients turn(String id, Products products) {
    return Methods.named(id).coefficients(products);
  }

  private static double[] vector(String text) {
    return Arrays.stream(text.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
  }
}
