package dev.conjugo.cli.internal;

import static dev.conjugo.cli.internal.Run.conjugo;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import dev.conjugo.LineSearch;
import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Norm;
import dev.conjugo.Objective;
import dev.conjugo.Preconditioning;
import dev.conjugo.Protocol;
import dev.conjugo.Result;
import dev.conjugo.data.DataFile;
import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Problem;
import dev.conjugo.problems.internal.Starts;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SolveCommandTest {
  private static final String FIT = "sum(i=1..n: (x[i] - y[i])^2)";
  private static final String ROSENBROCK = "solve ext-rosenbrock -n 20 --perturb 0.1 --json ";

  @TempDir Path folder;

  @Test
  void jsonHasExactlyItsKeys() {
    Run run =
        conjugo("solve ext-rosenbrock -n 1e3 --method PKT --backend scalar --threads 1 --json");
    JsonObject json = run.json(0);
    assertThat(String.join(" ", json.keySet()))
        .isEqualTo(
            "converged status message f gradientNorm iterations evaluations seconds n method"
                + " backend threads unknowns");
    assertThat(run.out())
        .startsWith("{\"converged\":true,\"status\":\"converged\"")
        .contains("\"n\":1000,\"method\":\"pkt\",\"backend\":\"scalar\",\"threads\":1,");
    assertThat(json.get("gradientNorm").getAsDouble()).isLessThanOrEqualTo(1e-6);
    assertThat(run.err()).isEmpty();
  }

  @Test
  void whatIsNotFiniteIsNull() {
    JsonObject json =
        conjugo("solve -n 3 --json --start -1 --formula", "sum(i=1..n: ln(x[i]))").json(1);
    assertThat(json.get("f").isJsonNull()).isTrue();
    assertThat(json.get("status").getAsString()).isEqualTo("not-finite");
  }

  @Test
  void theSummaryNamesWhatRan() {
    Run run = conjugo("solve engval1 -n 100 --backend simd --threads 1");
    assertThat(run.status()).isZero();
    assertThat(run.out())
        .contains("engval1, n = 100", "converged")
        .containsPattern("backend +simd, \\d+-bit vectors, 1 thread")
        .containsPattern("method +newton with the band preconditioner of half-width 1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"x.npy", "x.csv"})
  void writesTheMinimiser(String name) {
    Path file = folder.resolve(name);
    String formula = "sum(i=1..n: exp(x[i]) - w*x[i])";
    conjugo("solve --set w=2 --start 1/i -n 50 --json --output", file, "--formula", formula)
        .json(0);
    assertThat(read(file)).hasSize(50);
    for (double value : read(file)) {
      assertThat(value).isCloseTo(Math.log(2), within(1e-6));
    }
  }

  @Test
  void zeroIterationsEvaluateThePerturbedStart() {
    Path file = folder.resolve("x.csv");
    String line = "solve -n 3 --perturb 0.5 --max-iterations 0 --norm 2 --json --output";
    JsonObject json =
        conjugo(line, file, "--start", "(-1.5, 2)", "--formula", "sum(i=1..n: x[i]^2)").json(1);
    double[] x = {-1.5 + Math.sin(1) / 2, 2 + Math.sin(2) / 2, -1.5 + Math.sin(3) / 2};
    double f = x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
    assertThat(read(file)).containsExactly(x, within(1e-15));
    assertThat(json.get("f").getAsDouble()).isCloseTo(f, within(1e-13));
    assertThat(json.get("gradientNorm").getAsDouble()).isCloseTo(2 * Math.sqrt(f), within(1e-13));
  }

  @ParameterizedTest
  @CsvSource({
    "--max-iterations 2, max-iterations",
    "--max-evaluations 3, max-evaluations",
    "--time-limit 0, time-limit",
    "--target 100, target-reached",
    "--relative-gradient 0.5, relative-gradient",
    "--relative-change 0.5, small-change"
  })
  void eachStopHasItsStatus(String option, String status) {
    JsonObject json = conjugo(ROSENBROCK + "--method pkt " + option).json(1);
    assertThat(json.get("status").getAsString()).isEqualTo(status);
    assertThat(json.get("converged").getAsBoolean()).isFalse();
  }

  record Equivalent(String options, Minimizer.Builder builder) {}

  static List<Equivalent> optionsMeanWhatTheBuilderMeans() {
    LineSearch wolfe = LineSearch.WOLFE;
    return List.of(
        new Equivalent("--method dl --method-param t=0.7", using(Method.DL.with("t", 0.7))),
        new Equivalent("--method lbfgs --history 2", using(Method.LBFGS.withHistory(2))),
        new Equivalent("--method bfgs-cg --dense", using(Method.BFGS_CG.dense())),
        new Equivalent("--method bfgs-cg --as-printed", using(Method.BFGS_CG.asPrinted())),
        new Equivalent("--method pkt --no-powell-restart", using(Method.PKT).powellRestart(false)),
        new Equivalent("--method fr --powell-restart", using(Method.FR).powellRestart(true)),
        new Equivalent(
            "--precondition none", using(Method.AUTO).precondition(Preconditioning.NONE)),
        new Equivalent(
            "--method hz --tolerance 5 --norm 2", using(Method.HZ).tolerance(5).norm(Norm.TWO)),
        new Equivalent("--method yhm --preset salih", using(Method.YHM).protocol(Protocol.SALIH)),
        new Equivalent(
            "--method hz --line-search Wolfe --search-param rho=0.3 --search-param sigma=0.5",
            using(Method.HZ).lineSearch(wolfe.with(Map.of("rho", 0.3, "sigma", 0.5)))),
        new Equivalent(
            "--method hz --line-search wolfe --first-trial unit",
            using(Method.HZ).lineSearch(wolfe.withFirstTrial(LineSearch.FirstTrial.UNIT))));
  }

  @ParameterizedTest
  @MethodSource
  void optionsMeanWhatTheBuilderMeans(Equivalent pair) {
    Problem problem = Catalogue.find("ext-rosenbrock");
    Result expected =
        pair.builder()
            .maxIterations(12)
            .build()
            .minimize(Objective.formula(problem.formula()), Starts.perturb(problem.start(20), 0.1));
    JsonObject json =
        conjugo(ROSENBROCK + "--max-iterations 12 " + pair.options())
            .json(expected.converged() ? 0 : 1);
    assertThat(json.get("f").getAsDouble()).isEqualTo(expected.f());
    assertThat(json.get("gradientNorm").getAsDouble()).isEqualTo(expected.gradientNorm());
  }

  @Test
  void theDataGivesTheSizeInEveryFormat() throws IOException {
    double[] y = {0.5, -1.25, 3};
    try (var out = Files.newOutputStream(folder.resolve("y.npy"))) {
      DataFile.writeNpy(y, out);
    }
    Files.writeString(folder.resolve("y.csv"), "t;Signal\r\n1;0,5\r\n2;-1,25\r\n3;3\r\n");
    Path model = folder.resolve("fit.formula");
    Files.writeString(model, "# a fit\r\n" + FIT + "\r\n", StandardCharsets.UTF_16);
    Path x = folder.resolve("x.npy");
    for (String source : List.of("y.npy", "y.csv:signal")) {
      conjugo("solve --json", model, "--data", "y=" + folder + "/" + source, "--output", x).json(0);
      assertThat(read(x)).containsExactly(y, within(1e-6));
    }
  }

  @Test
  void aStartFileGivesTheSizeAndMayBeReplaced() throws IOException {
    Path x = Files.writeString(folder.resolve("x.csv"), "-1.2\n1\n-1.2\n1\n");
    conjugo("solve ext-rosenbrock --json --start", x, "--output", x).json(0);
    assertThat(read(x)).containsExactly(new double[] {1, 1, 1, 1}, within(1e-4));
    conjugo("solve ext-rosenbrock -n 6 --start", x).assertRefused("4 values", "n = 6");
  }

  @Test
  void dataOfTheWrongLengthIsRefused() throws IOException {
    String data = "y=" + Files.writeString(folder.resolve("y.csv"), "1.5\n2\n3\n4\n");
    conjugo("solve -n 5 --formula", FIT, "--data", data).assertRefused("y.csv", "4 values");
    conjugo("solve -n 3 --formula", FIT, "--data", data).assertRefused("too long", "lines 1 to 4");
    for (String formula :
        List.of("sum(i=1..n-1: (x[i+1] - y[i])^2)", "sum(i=1..n/2: (x[2*i] - y[i])^2)")) {
      conjugo("solve --formula", formula, "--data", data).assertRefused("-n");
    }
  }

  @Test
  void noOutputReplacesAnInput() throws IOException {
    Path y = Files.writeString(folder.resolve("y.csv"), "1.5\n2\n");
    conjugo("solve --formula", FIT, "--data", "y=" + y, "--output", folder + "/./y.csv")
        .assertRefused("named twice");
    assertThat(y).hasContent("1.5\n2\n");
  }

  @Test
  void aResumedSolveEndsAsAnUnbrokenOne() {
    Path state = folder.resolve("state");
    String line = ROSENBROCK + "--method pkt ";
    JsonObject whole = conjugo(line).json(0);
    conjugo(line + "--max-iterations 5 --checkpoint", state).json(1);
    conjugo(line + "--checkpoint", state).assertRefused("--resume");
    conjugo(ROSENBROCK + "--method fr --resume", state).assertRefused("state");
    conjugo("solve ext-rosenbrock -n 40 --method pkt --resume", state).assertRefused("20", "40");
    JsonObject resumed = conjugo(line + "--resume", state).json(0);
    assertThat(resumed.get("f")).isEqualTo(whole.get("f"));
    assertThat(resumed.get("evaluations")).isEqualTo(whole.get("evaluations"));
  }

  @Test
  void anApplicationHasItsOwnDataAndToleranceAndResumesAtItsSize() {
    Path state = folder.resolve("state");
    JsonObject whole = conjugo("solve mesh -n 50 --method pkt --json").json(0);
    assertThat(whole.get("gradientNorm").getAsDouble()).isLessThanOrEqualTo(1e-8);
    conjugo("solve mesh -n 50 --method pkt --json --max-iterations 3 --checkpoint", state).json(1);
    JsonObject resumed = conjugo("solve mesh --method pkt --json --resume", state).json(0);
    assertThat(resumed.get("f")).isEqualTo(whole.get("f"));
  }

  @Test
  void anApplicationTakesTheUsersDataInPlaceOfItsOwn() throws IOException {
    Path flat = Files.writeString(folder.resolve("y.csv"), "5\n".repeat(9));
    Path x = folder.resolve("x.npy");
    conjugo("solve denoise -n 9 --json --data", "y=" + flat, "--output", x).json(0);
    assertThat(read(x)).containsOnly(new double[] {5}, within(1e-4));
  }

  @Test
  void writesAReport() {
    Path page = folder.resolve("run.html");
    conjugo(ROSENBROCK + "--report", page).json(0);
    assertThat(page)
        .content(StandardCharsets.UTF_8)
        .contains("<h1>ext-rosenbrock</h1>", "converged");
  }

  private static Minimizer.Builder using(Method method) {
    return Minimizer.builder().method(method);
  }

  private static double[] read(Path file) {
    return DataFile.of(file).vector();
  }
}
