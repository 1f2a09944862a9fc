package dev.conjugo.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LassoTest {
  /** Each feature is 1 in one row and -1 in another, so the columns are orthogonal and centred. */
  @Test
  void orthogonalFeaturesAreSoftThresholded(@TempDir Path folder) throws IOException {
    int features = 500;
    double threshold = 0.6;
    var text = new StringBuilder();
    double[] expected = new double[features + 1];
    for (int j = 0; j < features; j++) {
      double effect = Math.sin(j);
      text.append((3 + effect) + " " + (j + 1) + ":1\n" + (3 - effect) + " " + (j + 1) + ":-1\n");
      expected[j] = Math.signum(effect) * Math.max(0, Math.abs(effect) - threshold);
    }
    expected[features] = 3;
    Path data = Files.writeString(folder.resolve("train.libsvm"), text);
    Path output = folder.resolve("weights.csv");

    Lasso.main(new String[] {"" + data, "" + threshold / features, "" + output});

    double[] weights =
        Files.readAllLines(output).stream().mapToDouble(Double::parseDouble).toArray();
    assertThat(weights).containsExactly(expected, within(1e-6 * features));
    assertThat(Arrays.stream(weights).filter(w -> w == 0).count())
        .isEqualTo(Arrays.stream(expected).filter(w -> w == 0).count());
  }
}
