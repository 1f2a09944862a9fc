package dev.conjugo.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.LineSearch;
import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Preconditioning;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultsFileTest {
  /** Never regenerate this file: it stands for those that users have on disk. */
  private static final Path FIXTURE = Path.of("src/test/resources/results-format-1.csv");

  /** Written by that release, through its command and its library. Never regenerate it either. */
  private static final Path RELEASED = Path.of("src/test/resources/results-ed2a054.csv");

  private static final Method MINE = Method.plain("mine", p -> p.gy() / p.pp());
  private static final TestProblem BOWL = bowl("bowl", 3);

  private final List<Run> made = new ArrayList<>();
  private Path file;

  @BeforeEach
  void chooseFile(@TempDir Path folder) {
    file = folder.resolve("runs.csv");
  }

  @Test
  void formatOneOpens() throws IOException {
    String mine = "=mine, \"β\"";
    assertThat(Comparison.read(FIXTURE).runs())
        .containsExactly(
            new Run("pkt", "booth", 2, "converged", 2, 5, 1.25e-4, 0, 3.5e-15),
            new Run(mine, "booth", 2, "converged", 4, 9, 2.5e-4, 1e-20, 2e-9),
            new Run(
                mine, "-log", 1000, "not-finite", 0, 1, 0.5, Double.NaN, Double.POSITIVE_INFINITY),
            new Run("pkt", "-log", 1000, "max-iterations", 10000, 20001, 1.5, -12.5, 0.25));
  }

  @Test
  void aReleasedFileOpensWholeAndDraws() throws IOException {
    Comparison comparison = Comparison.read(RELEASED);
    Path page = file.resolveSibling("page.html");
    comparison.writeReport(page);

    assertThat(comparison.runs())
        .hasSize(10)
        .allMatch(Run::solved)
        .contains(
            new Run(
                "pkt",
                "ext-wood",
                8,
                "converged",
                43,
                94,
                0.031156973,
                1.9782919353132524E-14,
                5.477365278006019E-7));
    assertThat(page)
        .content()
        .contains("<dd>pkt (Powell restart), strong-wolfe (rho 1e-4, sigma 0.1)</dd>")
        .contains("43 / 94 / 31.2")
        // By iterations, auto is best on both problems and mine takes 155/43 times as many on one.
        .contains("{\"name\":\"auto\",\"y\":[1.0,1.0],\"x\":[1.0,4.0]}")
        .contains(
            "{\"name\":\"mine\",\"y\":[0.0,0.5,1.0,1.0],\"x\":[1.0,2.0," + 155.0 / 43 + ",4.0]}");
  }

  @Test
  void aCampaignGoesOnInAReleasedFile() throws Exception {
    assertContinues(Files.readString(RELEASED));
  }

  @Test
  void aRewordedMethodIsStillTheSame() throws Exception {
    assertContinues(
        Files.readString(RELEASED)
            .replace("(Powell restart)", "with restarts")
            .replace(
                "strong-wolfe (rho 1e-4, sigma 0.1)", "Wolfe's search, c2 = 0.10, c1 = 0.0001"));
  }

  @Test
  void aConstantThatTheProbeMissesStillTellsMethodsApart() throws Exception {
    Minimizer.Builder pkt = Minimizer.builder().method(Method.PKT);
    Minimizer first = pkt.lineSearch(LineSearch.STRONG_WOLFE.with("rho", 1e-8)).build();
    Minimizer second = pkt.lineSearch(LineSearch.STRONG_WOLFE.with("rho", 1e-9)).build();
    campaign(MINE, BOWL).method("tuned", first).build().run();

    assertRefused(campaign(MINE, BOWL).method("tuned", second), "a different tuned");
  }

  @Test
  void aBuiltInMethodIsKnownByItsIdOptionsAndRevision() throws Exception {
    Supplier<Minimizer.Builder> pkt = () -> Minimizer.builder().method(Method.PKT);
    campaign(MINE, BOWL)
        .method("one", pkt.get().build())
        .method("two", Minimizer.builder().build())
        .build()
        .run();
    assertThat(file)
        .content()
        .contains("pkt (Powell restart), strong-wolfe (rho 1e-4, sigma 0.1) #r1\"");

    for (Minimizer.Builder other :
        List.of(
            pkt.get().method(Method.CCOMB),
            pkt.get().powellRestart(false),
            pkt.get().precondition(Preconditioning.AUTO),
            pkt.get().lineSearch(LineSearch.WOLFE.with("sigma", 0.1)))) {
      assertRefused(campaign(MINE, BOWL).method("one", other.build()), "a different one");
    }
    assertRefused(
        campaign(MINE, BOWL)
            .method("two", Minimizer.builder().precondition(Preconditioning.NONE).build()),
        "a different two");
    Files.writeString(file, Files.readString(file).replace("0.1) #r1\"", "0.1) #r2\""));
    assertRefused(campaign(MINE, BOWL).method("one", pkt.get().build()), "a different one");
  }

  @Test
  void theSettingsAreSpeltAsInFormatOne() throws Exception {
    campaign(MINE, BOWL).threads(2).build().run();
    String settings =
        ",norm inf; tolerance 0.000001; max-iterations 10000; backend auto; threads 2; repeats 3,";
    assertThat(FIXTURE).content().contains(settings);
    assertThat(file)
        .content()
        .contains(settings)
        .endsWith(",f 3.000000000e+00; |g| 6.000000000e+00\n");
  }

  @Test
  void anInterruptedCampaignResumesWhereItStopped() throws Exception {
    Campaign.Builder campaign =
        campaign(MINE, BOWL).methods(Method.PKT).problems(TestProblem.builtIn("wood"));
    Campaign whole = campaign.build();
    Campaign cut =
        campaign
            .listener(
                (run, done, total) -> {
                  if (done == 3) {
                    Thread.currentThread().interrupt();
                  }
                })
            .build();
    assertThatThrownBy(cut::run).isInstanceOf(InterruptedException.class);
    List<Run> before = Comparison.read(file).runs();
    assertThat(before).hasSize(3);

    assertThat(whole.run().runs()).hasSize(4).containsAll(before).containsAll(made);
    assertThat(made).hasSize(1);
  }

  @Test
  void aFileTornAnywhereLosesOnlyItsUnfinishedLine() throws Exception {
    Campaign campaign = campaign(MINE, bowl("β bowl", 3)).methods(Method.PKT).build();
    campaign.run();
    byte[] whole = Files.readAllBytes(file);
    String bytes = new String(whole, StandardCharsets.ISO_8859_1);
    int header = bytes.indexOf('\n');
    int withinBeta = bytes.lastIndexOf(" bowl") - 1;
    int withinQuotes = bytes.lastIndexOf('"');
    int[] cuts = {0, 9, header, header + 1, header + 9, withinBeta, withinQuotes, whole.length - 1};
    for (int length : cuts) {
      Files.write(file, Arrays.copyOf(whole, length));
      long lines = IntStream.range(0, length).filter(k -> whole[k] == '\n').count();
      made.clear();
      List<Run> runs = campaign.run().runs();
      assertThat(made).hasSize(lines == 2 ? 1 : 2);
      assertThat(Comparison.read(file).runs()).isEqualTo(runs);
    }
  }

  @Test
  void aCampaignMayGrowOrShrink() throws Exception {
    campaign(MINE, BOWL).build().run();
    campaign(MINE, BOWL).methods(Method.FR).build().run();
    assertThat(campaign(Method.FR, BOWL).build().run().runs()).containsExactly(made.get(1));
    assertThat(made).extracting(Run::method).containsExactly("mine", "fr");
    assertThat(Comparison.read(file).runs()).isEqualTo(made);
  }

  @Test
  void runsFromOtherSettingsAreRefusedNotMixed() throws Exception {
    campaign(MINE, BOWL).build().run();
    Minimizer exact = Minimizer.builder().method(MINE).lineSearch(LineSearch.EXACT).build();

    assertRefused(campaign(Method.FR, BOWL).tolerance(1e-5), "other settings");
    assertRefused(campaign(MINE, BOWL).maxEvaluations(50), "max-evaluations 50");
    assertRefused(campaign(Method.plain("mine", p -> p.gg() / p.pp()), BOWL), "a different mine");
    assertRefused(campaign(Method.FR, BOWL).method("mine", exact), "a different mine");
    assertRefused(campaign(MINE, bowl("bowl", 4)), "a different bowl at n = 1");
    assertRefused(campaign(MINE, BOWL.perturbed(0.1)), "a different bowl at n = 1");
  }

  @Test
  void foreignAndDamagedFilesAreLeftAlone() throws Exception {
    String good = Files.readString(FIXTURE);
    Files.writeString(file, "my notes");
    assertRefused(campaign(MINE, BOWL), "not a results file");
    Files.writeString(file, good.replace("\n1,pkt,booth", "\n2,pkt,booth"));
    assertRefused(campaign(MINE, BOWL), "format '2'");
    Files.writeString(file, good.replace(",4,9,", ",4,nine,"));
    assertRefused(campaign(MINE, BOWL), "line 3");
    Files.writeString(file, good + good.lines().toList().get(1) + "\n");
    assertRefused(campaign(MINE, BOWL), "repeats an earlier run");
  }

  @Test
  void oneCampaignWritesAtATime() throws Exception {
    Campaign second = campaign(Method.FR, BOWL).build();
    campaign(MINE, BOWL)
        .listener(
            (run, done, total) ->
                assertThatIOException()
                    .isThrownBy(second::run)
                    .withMessageContaining("Another campaign"))
        .build()
        .run();
    assertThat(Comparison.read(file).runs()).hasSize(1);
  }

  @Test
  void namesSurviveAndCannotBecomeSpreadsheetFormulas() throws Exception {
    List<String> names = List.of("=1+1", "+x", "-x", "@x", "'x", " =x", "a,\"b\"", "#x");
    Campaign.Builder campaign = campaign(Method.plain("=rule", p -> 0), BOWL);
    names.forEach(name -> campaign.problems(bowl(name, 3)));
    campaign.build().run();

    assertThat(Comparison.read(file).runs()).extracting(Run::problem).containsAll(names);
    assertThat(file).content().doesNotContainPattern(",\"? *[=+@]").doesNotContain(",-x");
  }

  /** Adds a problem to the released campaign, less auto, which a release is free to retune. */
  private void assertContinues(String released) throws Exception {
    Files.writeString(file, released);
    List<Run> before = Comparison.read(file).runs();

    Comparison comparison =
        campaign(MINE, TestProblem.builtIn("booth"))
            .methods(Method.PKT, Method.byId("dl").with("t", 1))
            .method(
                "lbfgs --history 3",
                Minimizer.builder().method(Method.LBFGS.withHistory(3)).build())
            .problems(TestProblem.builtIn("ext-wood"), BOWL)
            .sizes(8)
            .backend("scalar")
            .threads(1)
            .repeats(1)
            .build()
            .run();

    assertThat(made).hasSize(4).allMatch(run -> run.problem().equals("bowl"));
    assertThat(comparison.runs())
        .hasSize(12)
        .containsAll(before.stream().filter(run -> !run.method().equals("auto")).toList());
    assertThat(file).content().startsWith(released).hasLineCount(1 + 10 + 4);
  }

  private void assertRefused(Campaign.Builder campaign, String reason) throws IOException {
    byte[] before = Files.readAllBytes(file);
    assertThatIOException().isThrownBy(campaign.build()::run).withMessageContaining(reason);
    assertThat(file).hasBinaryContent(before);
  }

  private Campaign.Builder campaign(Method method, TestProblem problem) {
    return Campaign.builder()
        .methods(method)
        .problems(problem)
        .results(file)
        .listener((run, done, total) -> made.add(run));
  }

  private static TestProblem bowl(String name, double weight) {
    return TestProblem.of(name, Objective.formula("w*x[1]^2").with("w", weight), new double[] {1});
  }
}
