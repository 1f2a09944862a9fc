package dev.conjugo.data.internal.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecimalParserTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "0",
        "-0",
        "+.5",
        "5.",
        "1e23",
        "9007199254740993",
        "9007199254740992.9999999999999",
        "9999999999999999999",
        "18446744073709551616",
        "1.7976931348623157e308",
        "1e309",
        "4.9e-324",
        "2.2250738585072011e-308",
        "1e-99999999999999999999",
        "0e999",
        "1e-280",
        "9999999999999999999E+280",
        "0.000000000000000000000000000001234"
      })
  void agreesWithTheJdk(String text) {
    assertThat(Double.doubleToLongBits(DecimalParser.parse(text)))
        .as(text)
        .isEqualTo(Double.doubleToLongBits(Double.parseDouble(text)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-", ".", "e5", "1e", "1e+", "1.2.3", "--1", "1f", "0x10", "nan"})
  void refuses(String text) {
    assertThat(DecimalParser.parse(text)).isNaN();
  }

  @Test
  void roundsRandomDigitsAsTheJdkDoes() {
    var random = new Random(1);
    for (int round = 0; round < 200_000; round++) {
      var text = new StringBuilder();
      random.ints(1 + random.nextInt(24), 0, 10).forEach(text::append);
      text.insert(random.nextInt(text.length()), '.');
      int reach = random.nextBoolean() ? 25 : 330;
      agreesWithTheJdk(text + "e" + random.nextInt(-reach, reach));
    }
  }

  @Test
  void roundsEitherSideOfATieAsTheJdkDoes() {
    var random = new Random(2);
    for (int round = 0; round < 20_000; round++) {
      double below = Math.scalb(1 + random.nextDouble(), random.nextInt(-200, 200));
      BigDecimal tie = new BigDecimal(below).add(new BigDecimal(Math.ulp(below) / 2));
      agreesWithTheJdk(tie.toString());
      for (RoundingMode side : List.of(RoundingMode.DOWN, RoundingMode.UP)) {
        agreesWithTheJdk(tie.round(new MathContext(random.nextInt(16, 24), side)).toString());
      }
    }
  }
}
