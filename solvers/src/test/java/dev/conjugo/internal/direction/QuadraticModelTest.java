package dev.conjugo.internal.direction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class QuadraticModelTest {
  private static double change(double[] g, double[][] h, double[] p) {
    double sum = 0;
    for (int i = 0; i < p.length; i++) {
      for (int j = 0; j < p.length; j++) {
        sum += p[i] * h[i][j] * p[j] / 2;
      }
      sum += g[i] * p[i];
    }
    return sum;
  }

  @Test
  void noPointAsNearIsLowerThanTheStep() {
    var random = new Random(1);
    for (int round = 0; round < 300; round++) {
      int n = 1 + round % 5;
      double[] g = round % 3 == 0 ? new double[n] : random.doubles(n, -1, 1).toArray();
      double[][] h = new double[n][n];
      for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) {
          h[i][j] = random.nextGaussian() + (i == j ? round % 4 : 0);
          h[j][i] = h[i][j];
        }
      }
      double radius = Math.exp(random.nextGaussian());
      QuadraticModel.Step step =
          new QuadraticModel(
                  g.clone(), Arrays.stream(h).map(double[]::clone).toArray(double[][]::new))
              .minimiser(radius);
      assertThat(step.length()).isLessThanOrEqualTo(radius * (1 + 1e-12));
      assertThat(step.change()).isCloseTo(change(g, h, step.p()), within(1e-11));
      for (int sample = 0; sample < 500; sample++) {
        double[] p = random.doubles(n, -1, 1).toArray();
        double scale =
            0.9
                * radius
                * random.nextDouble(0.5, 1)
                / Math.sqrt(Arrays.stream(p).map(v -> v * v).sum());
        Arrays.setAll(p, i -> scale * p[i]);
        assertThat(change(g, h, p)).as("round %d", round).isGreaterThan(step.change() - 1e-9);
      }
    }
  }
}
