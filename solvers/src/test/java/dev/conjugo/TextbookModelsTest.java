package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.conjugo.kernels.internal.compiler.bind.Formula;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Models as books write them, from the default start, on generated data that is not scaled. The
 * expected values are those of SciPy's Nelder-Mead on SciPy's own distributions.
 */
class TextbookModelsTest {
  private static final String LINEAR =
      " over b[3] where z[k] = b[1] + b[2]*age[k] + b[3]*income[k]";

  static Stream<Arguments> models() {
    double[] logistic = {-3.657951, 0.04150587, 4.447085e-05};
    double[] probit = {-2.279559, 0.02571606, 2.766952e-05};
    double[] softmax = {-2.421577, 0.04282304, 3.004648e-05, -7.452609, 0.07870824, 8.570236e-05};
    double[] hill = {4.930875, 95.03212, 12.53819, 1.304878};
    String entropy =
        "-sum(k=1..len(age): bought[k]*log(p[k]) + (1 - bought[k])*log(1 - p[k]))" + LINEAR;
    String scores =
        " over W[2, 3] where z(k, c) = if(c == 1, 0, W[c-1, 1] + W[c-1, 2]*age[k] + W[c-1, 3]*income[k])";
    String doses =
        "sum(k=1..len(dose): (low + (high - low)*share[k] - response[k])^2) over low, high, half >= 0, n >= 0 where share[k] = ";
    return Stream.of(
        Arguments.of(
            "sum(k=1..len(age): log(1 + exp(z[k])) - bought[k]*z[k])" + LINEAR,
            34.904918664,
            logistic),
        Arguments.of(entropy + "; p[k] = 1/(1 + exp(-z[k]))", 34.904918664, logistic),
        Arguments.of(entropy + "; p[k] = exp(z[k])/(1 + exp(z[k]))", 34.904918664, logistic),
        Arguments.of(entropy + "; p[k] = normcdf(z[k])", 34.8176412013, probit),
        Arguments.of(entropy + "; p[k] = (1 + erf(z[k]/sqrt(2)))/2", 34.8176412013, probit),
        Arguments.of(
            "sum(k=1..len(age): logsumexp(c=1..3: z(k, c)) - z(k, choice[k]))" + scores,
            52.1278184804,
            softmax),
        Arguments.of(
            "-sum(k=1..len(age): log(exp(z(k, choice[k]))/sum(c=1..3: exp(z(k, c)))))" + scores,
            52.1278184804,
            softmax),
        Arguments.of(
            "sum(k=1..len(age): mu[k] - visits[k]*log(mu[k]) + lgamma(visits[k] + 1)) over a, b where mu[k] = exp(a + b*age[k])",
            163.139977089,
            new double[] {-0.6454794, 0.04239309}),
        Arguments.of(
            "-sum(k=1..len(age): lgamma(visits[k] + r) - lgamma(r) - lgamma(visits[k] + 1) + r*log(r/(r + mu[k]))"
                + " + visits[k]*log(mu[k]/(r + mu[k]))) over a, b, r >= 0 where mu[k] = exp(a + b*age[k])",
            141.356081441,
            new double[] {-0.7998667, 0.04525747, 3.600365}),
        Arguments.of(doses + "dose[k]**n/(half**n + dose[k]**n)", 225.330801591, hill),
        Arguments.of(
            doses.replace(" >= 0", "") + "dose[k]^n/(half^n + dose[k]^n)", 225.330801591, hill),
        Arguments.of(doses + "1/(1 + pow(half/dose[k], n))", 225.330801591, hill),
        Arguments.of(doses + "1/(1 + exp(n*(log(half) - log(dose[k]))))", 225.330801591, hill),
        Arguments.of(
            "sum(k=1..len(t): (top/(1 + exp(-rate*(t[k] - mid))) - population[k])^2) over 0 <= top <= 4900, 0.01 <= rate <= 5, mid",
            481702.738838,
            new double[] {4900, 0.02080032, 247.8963}));
  }

  @ParameterizedTest
  @MethodSource("models")
  void solvesFromTheDefaultStart(String formula, double f, double[] x) throws IOException {
    List<String[]> rows =
        Files.readAllLines(Path.of("src/test/resources/models.csv")).stream()
            .map(line -> line.split(",", 0))
            .toList();
    Objective objective = Objective.formula(formula);
    for (String name : Formula.parse(formula).arrays()) {
      int column = List.of(rows.get(0)).indexOf(name);
      objective =
          objective.with(
              name,
              rows.stream().skip(1).mapToDouble(row -> Double.parseDouble(row[column])).toArray());
    }

    Result result = Minimizer.builder().build().minimize(objective);

    assertThat(result.converged()).as("%s at %s", result, Arrays.toString(result.x())).isTrue();
    assertThat(result.f())
        .as("%s at %s", result, Arrays.toString(result.x()))
        .isCloseTo(f, withinPercentage(1e-8));
    for (int i = 0; i < x.length; i++) {
      assertThat(result.x()[i]).isCloseTo(x[i], withinPercentage(1e-3));
    }
  }

  @Test
  void anOutlierCannotOverflowAndExplainSaysSo() {
    Objective objective =
        Objective.formula("sum(k=1..7: log1p(exp(z[k])) - y[k]*z[k]) where z[k] = x[1] + x[2]*t[k]")
            .with("t", new double[] {1, 2, 3, 4, 5, 6, 900})
            .with("y", new double[] {0, 0, 1, 0, 1, 1, 1});
    Minimizer minimizer = Minimizer.builder().build();

    assertThat(minimizer.minimize(objective, new double[2]).f())
        .isCloseTo(2.477986835, within(1e-9));
    assertThat(minimizer.explain(objective, 2).findings())
        .anyMatch(line -> line.contains("softplus"));
  }

  @Test
  void anInfiniteDivisorDoesNotSwitchOffTheRest() {
    Objective objective =
        Objective.formula("exp(x[1] + x[1]^2/K)").with("K", Double.POSITIVE_INFINITY);
    double[] g = new double[1];
    Functions.evaluate(objective, new double[] {1}, g);
    assertThat(g[0]).isCloseTo(Math.E, within(1e-15));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(d/x[1])^0.5",
        "(t[1]/x[1])^0.5",
        "sum(k=1..2: (t[k]*x[1])^(x[1]/9))",
        "sum(k=1..2: t[k]*log(t[k]*x[1]))",
        "sum(k=1..2: sqrt(t[k]*x[1]^2))",
        "sum(k=1..2: t[k]*sqrt(x[1] - 5))",
        "sum(k=1..2: exp(x[1]*log(t[k])))"
      })
  void aZeroInTheDataLeavesTheGradientFinite(String term) {
    Objective objective =
        Objective.formula("(x[1] - 2)^2 + 0*d*t[1] + " + term)
            .with("d", 0)
            .with("t", new double[2]);

    Result result = Minimizer.builder().build().minimize(objective, new double[] {1});

    assertThat(result.converged()).as(result.message()).isTrue();
    assertThat(result.x()[0]).isCloseTo(2, within(1e-9));
  }
}
