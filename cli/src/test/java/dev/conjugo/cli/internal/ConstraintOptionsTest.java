package dev.conjugo.cli.internal;

import static dev.conjugo.cli.internal.Run.conjugo;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConstraintOptionsTest {
  /** Its minimum is (-3, -1, 1, 3). */
  private static final String SQUARES = "sum(i=1..n: (x[i] - 2*i + 5)^2)/2";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      --lower | 0                  | 5
      --lower | -inf               | 0
      --lower | -2                 | 0.5
      --upper | (inf, -2)          | 13
      --upper | if(i > 3, 2, inf)  | 0.5
      --l1    | 2                  | 9
      --l1    | i - 1              | 5.5
      """)
  void takesNumbersListsAndFormulas(String option, String value, double f) {
    Run run = conjugo("solve -n 4 --formula", SQUARES, option, value);
    assertThat(run.status()).as(run.err()).isZero();
    assertThat(run.out())
        .containsPattern("(?m)^" + option.substring(2) + " +" + Pattern.quote(value));
    assertThat(Double.parseDouble(run.out().replaceAll("(?s).*\\nf +(\\S+).*", "$1")))
        .isCloseTo(f, Offset.offset(1e-9));
  }

  @Test
  void aFileGivesTheBoundsAndTheSize() throws IOException {
    Path file = Files.writeString(folder.resolve("box.csv"), "low,high\n0,1\n0,1\n0,2\n0,2\n");
    Run run =
        conjugo("solve --formula", SQUARES, "--lower", file + ":low", "--upper", file + ":high");
    assertThat(run.out()).contains("n = 4", "Variables at a bound: 3 of 4");
  }

  @Test
  void crossedBoundsAreRefusedByIndex() {
    Run run = conjugo("solve -n 4 --lower i --upper 2 --formula", SQUARES);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("variable 3");
  }

  @Test
  void explainNamesThem() {
    assertThat(conjugo("explain torsion -n 1e4 --upper 0.1").out())
        .contains("bounds", "interior Newton steps");
  }
}
