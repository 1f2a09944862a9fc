package dev.conjugo.cli.internal;

import static dev.conjugo.cli.internal.Run.conjugo;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import dev.conjugo.compare.Comparison;
import dev.conjugo.data.DataFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-inf\n-inf\n1.5\n-inf\n",
        "lower\r\n-Inf\r\n-Infinity\r\n1.5\r\n\u2212\u221e\r\n",
        "-inf,-inf,1.5,-inf",
        "-inf\n-INF\n1,5\n-inf\n",
        ",0\n0,-inf\n1,-inf\n2,1.5\n3,-inf\n"
      })
  void aTableOfBoundsMayHoldInfinity(String text) throws IOException {
    assertThirdIsAtItsBound(Files.writeString(folder.resolve("lower.csv"), text));
  }

  @Test
  void soMayANumpyArrayButNeitherDataNorWeights() throws IOException {
    Path file = folder.resolve("lower.npy");
    double none = Double.NEGATIVE_INFINITY;
    try (var out = Files.newOutputStream(file)) {
      DataFile.writeNpy(new double[] {none, none, 1.5, none}, out);
    }
    assertThirdIsAtItsBound(file);
    conjugo("solve --formula", SQUARES, "--start", file).assertRefused("must be finite");
    conjugo("solve --formula", SQUARES, "--l1", file).assertRefused("L1 weight of variable 1");
  }

  private static void assertThirdIsAtItsBound(Path lower) {
    JsonObject json = conjugo("solve --json --formula", SQUARES, "--lower", lower).json(0);
    assertThat(json.get("variablesAtBounds").getAsInt()).isEqualTo(1);
    assertThat(json.get("f").getAsDouble()).isCloseTo(0.125, Offset.offset(1e-12));
  }

  @Test
  void aCampaignRunsUnderThemAndResumesUnderNoOthers() throws IOException {
    Path formula = Files.writeString(folder.resolve("squares.formula"), SQUARES);
    Path csv = folder.resolve("runs.csv");
    String line = "compare --methods pkt,lbfgs -n 4 --repeats 1 --lower";
    Run run = conjugo(line, "(-2, -inf)", "--l1", 0.5, "--problems", formula, "--output", csv);

    assertThat(run.status()).as(run.err()).isZero();
    // At (-2, -0.5, 0.5, 2.5).
    assertThat(Comparison.read(csv).runs())
        .hasSize(2)
        .allSatisfy(one -> assertThat(one.f()).isCloseTo(3.625, Offset.offset(1e-9)));
    assertThat(folder.resolve("runs.html")).content().contains("lower array #", "; l1 0.5");
    // Neither bound shows in the value or the gradient at the start.
    conjugo(line, "(-1, -inf)", "--l1", 0.5, "--problems", formula, "--output", csv)
        .assertRefused("a different");
  }

  @Test
  void aBuiltInProblemKeepsItsOwnBoundsBesideFurtherOnes() {
    JsonObject own = conjugo("solve bounded-torsion -n 400 --json").json(0);
    JsonObject fixed = conjugo("solve bounded-bearing -n 400 --upper 0 --json").json(0);

    assertThat(own.get("variablesAtBounds").getAsInt()).isPositive();
    assertThat(own.get("message").getAsString()).doesNotContain("moved");
    assertThat(fixed.get("variablesAtBounds").getAsInt()).isEqualTo(400);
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
