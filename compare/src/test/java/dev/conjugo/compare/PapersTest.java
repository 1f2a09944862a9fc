package dev.conjugo.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.LineSearch;
import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Norm;
import dev.conjugo.Protocol;
import dev.conjugo.Result;
import dev.conjugo.compare.internal.papers.Experiment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Each experiment is run, under a lower cap or on some of its problems. Its runs are held to minima
 * known in closed form and to solves set up here from the paper's constants, and its tables to
 * those runs and to the published figures.
 */
class PapersTest {
  private static final int CAP = 60;

  @Test
  void khelladiFindsTheKnownMinimaWithStepsOfAtMostOne() throws Exception {
    Comparison comparison = run(Campaign.paper(Protocol.KHELLADI).methods(Method.FR));

    assertThat(comparison.runs()).hasSize(7 * 5);
    for (Run run : comparison.runs()) {
      boolean raydan = run.problem().equals("raydan-2");
      if (raydan || !run.method().equals("bfgs-cg as printed")) {
        assertMinimum(run, raydan ? run.n() : run.n() * Math.log(2), 1e-6);
      } else {
        assertThat(run.iterations()).isEqualTo(CAP);
      }
    }
    LineSearch search =
        LineSearch.WOLFE.with("max-step", 1).withFirstTrial(LineSearch.FirstTrial.UNIT);
    List<Long> ours = new ArrayList<>();
    for (Method method : List.of(Method.MLSCD, Method.MMDL, Method.BFGS_CG)) {
      ours.add(
          asAlone(
                  find(comparison, method.id(), "raydan-2", 3),
                  solver(method, search, Norm.TWO, 1e-6))
              .iterations());
    }
    assertThat(tables(comparison))
        .contains("raydan-2 3 %s (19) %s (19) %s (5)".formatted(ours.toArray()));
  }

  @Test
  void kaeloGivesEachMethodItsOwnSearch() throws Exception {
    Comparison comparison = run(Campaign.paper(Protocol.KAELO));
    Map<Method, LineSearch> searches = new LinkedHashMap<>();
    searches.put(Method.PKT, LineSearch.STRONG_WOLFE.with("sigma", 0.05));
    searches.put(Method.AZPRP, LineSearch.GENERALIZED_WOLFE.with("sigma", 0.4).with("sigma1", 0.1));
    searches.put(
        Method.JHJ, LineSearch.GENERALIZED_WOLFE.with("sigma", 0.1).with("sigma1", 0.9998));

    List<Run> ours = new ArrayList<>();
    searches.forEach(
        (method, search) ->
            ours.add(
                asAlone(
                    find(comparison, method.id(), "ext-rosenbrock", 10_000),
                    solver(method, search, Norm.TWO, 1e-5))));
    ours.forEach(run -> assertMinimum(run, 0, 1e-5));

    // The paper's 45 rows hold diagonal-2 twice.
    assertThat(comparison.runs()).hasSize(44 * 3);
    assertThat(tables(comparison))
        .contains(
            "ext-rosenbrock 10000 %s (19) %s (43)"
                .formatted(ours.get(0).iterations(), ours.get(1).iterations()))
        .contains(
            "ext-rosenbrock 10000 %s (101) %s (266)"
                .formatted(ours.get(0).evaluations(), ours.get(1).evaluations()))
        .contains("cube 500 failed (1640) failed (5898) failed (failed)")
        .containsPattern("\n pkt \\d+ \\(45\\) \\d+ \\(38\\)")
        .containsPattern("\n jhj \\d+ \\(44\\) \\d+ \\(3\\)");
  }

  @Test
  @Tag("exhaustive")
  void narayananSetsEvaluationsAloneBesideThePublishedOnes() throws Exception {
    Comparison comparison = run(Campaign.paper(Protocol.NARAYANAN));
    LineSearch search = LineSearch.STRONG_WOLFE.with("sigma", 0.16);

    List<Long> ours = new ArrayList<>();
    for (String id : List.of("hq-", "nkt", "mgw")) {
      Run run =
          asAlone(
              find(comparison, id, "rosenbrock", 2),
              solver(Method.byId(id), search, Norm.TWO, 1e-5));
      assertMinimum(run, 0, 1e-5);
      ours.add(run.evaluations());
      assertThat(tables(comparison))
          .contains("\n %s %s (35) ".formatted(id, solved(comparison, id)));
    }
    assertThat(comparison.runs()).hasSize(35 * 3);
    assertThat(tables(comparison))
        .contains("\n rosenbrock 2 %s (133) %s (95) %s (95)".formatted(ours.toArray()))
        .doesNotContain("Iterations:");
  }

  @Test
  void salihSearchesExactlyFromConstantStarts(@TempDir Path folder) throws Exception {
    Path results = folder.resolve("salih.csv");
    Set<String> problems = Set.of("booth", "six-hump-camel");
    Comparison comparison =
        Campaign.paper(Protocol.SALIH, one -> problems.contains(one.problem()))
            .maxIterations(2)
            .backend("scalar")
            .repeats(1)
            .results(results)
            .build()
            .run();

    assertThat(Experiment.of(Protocol.SALIH).cases()).hasSize(346);

    // With exact searches, every CG rule solves a quadratic of two variables in two steps.
    assertThat(comparison.runs())
        .filteredOn(run -> run.problem().startsWith("booth"))
        .hasSize(4 * 4)
        .allSatisfy(run -> assertMinimum(run, 0, 1e-6))
        .allMatch(run -> run.iterations() == 2);
    // A Wolfe search does as much on a quadratic, but not here.
    Result camel =
        solver(Method.YHM, LineSearch.EXACT, Norm.TWO, 1e-6)
            .maxIterations(2)
            .build()
            .minimize(TestProblem.builtIn("six-hump-camel").objective(), new double[] {8, 8});
    assertThat(find(comparison, "yhm", "six-hump-camel from 8", 2))
        .returns(camel.f(), Run::f)
        .returns(camel.gradientNorm(), Run::gradientNorm);
    // At (25, 25), Booth's function is 68^2 + 70^2.
    assertThat(results).content().containsPattern("yhm,booth from 25,2,.*,f 9.524000000e\\+03;");
    // Two steps solve the four cases of Booth's function, and none of the camel's four.
    assertThat(tables(comparison)).contains("yhm 50.0% 100%", "fr 50.0% 72%");
  }

  @Test
  void andreiRestartsEveryRuleButHagerAndZhangs() throws Exception {
    List<String> problems =
        List.of(
            "raydan-1",
            "raydan-2",
            "ext-rosenbrock",
            "ext-beale",
            "ext-wood",
            "ext-powell",
            "hager",
            "liarwhd");
    Comparison comparison =
        run(Campaign.paper(Protocol.ANDREI, one -> problems.contains(one.problem())).sizes(12));
    LineSearch search = LineSearch.WOLFE.withFirstTrial(LineSearch.FirstTrial.SAME_LENGTH);

    assertThat(Experiment.of(Protocol.ANDREI).cases()).hasSize(90);
    assertThat(comparison.runs())
        .hasSize(8 * 10)
        .filteredOn(run -> run.problem().equals("raydan-2"))
        .hasSize(10)
        .allSatisfy(run -> assertMinimum(run, 12, 1e-6));
    for (Method method : List.of(Method.CCOMB, Method.PRP, Method.HZ)) {
      asAlone(
          find(comparison, method.id(), "ext-rosenbrock", 12),
          solver(method, search, Norm.INF, 1e-6).powellRestart(!method.equals(Method.HZ)));
    }

    int[] betterEqualWorse = new int[3];
    for (String problem : problems) {
      Run ccomb = find(comparison, "ccomb", problem, 12);
      Run prp = find(comparison, "prp", problem, 12);
      if (Math.abs(ccomb.f() - prp.f()) < 1e-3) {
        betterEqualWorse[1 + Long.signum(cost(ccomb) - cost(prp))]++;
      }
    }
    assertThat(betterEqualWorse[0])
        .as("a table with its sides swapped must differ")
        .isNotEqualTo(betterEqualWorse[2]);
    assertThat(tables(comparison))
        .containsPattern(
            "\n prp %s / %s %s %s / %s / %s .* 324 / 196 / 191"
                .formatted(
                    solved(comparison, "ccomb"),
                    solved(comparison, "prp"),
                    IntStream.of(betterEqualWorse).sum(),
                    betterEqualWorse[0],
                    betterEqualWorse[2],
                    betterEqualWorse[1]));
  }

  private static Comparison run(Campaign.Builder campaign) throws Exception {
    return campaign.maxIterations(CAP).backend("scalar").repeats(1).build().run();
  }

  private static Minimizer.Builder solver(
      Method method, LineSearch search, Norm norm, double tolerance) {
    return Minimizer.builder()
        .method(method)
        .lineSearch(search)
        .norm(norm)
        .tolerance(tolerance)
        .maxIterations(CAP)
        .backend("scalar");
  }

  /** The run, once it is found to match this solver's on the same problem. */
  private static Run asAlone(Run run, Minimizer.Builder solver) {
    TestProblem problem = TestProblem.builtIn(run.problem());
    Result alone = solver.build().minimize(problem.objective(), problem.start(run.n()));
    assertThat(tuple(run.iterations(), run.evaluations(), run.f(), run.gradientNorm()))
        .as("%s", run)
        .isEqualTo(tuple(alone.iterations(), alone.evaluations(), alone.f(), alone.gradientNorm()));
    return run;
  }

  private static void assertMinimum(Run run, double minimum, double tolerance) {
    assertThat(run.solved()).as("%s", run).isTrue();
    assertThat(run.gradientNorm()).as("%s", run).isLessThanOrEqualTo(tolerance);
    assertThat(run.f()).as("%s", run).isCloseTo(minimum, within(1e-9));
  }

  private static Run find(Comparison comparison, String method, String problem, int n) {
    return comparison.runs().stream()
        .filter(run -> run.method().equals(method) && run.problem().equals(problem) && run.n() == n)
        .findFirst()
        .orElseThrow();
  }

  private static long solved(Comparison comparison, String method) {
    return comparison.runs().stream()
        .filter(run -> run.method().equals(method) && run.solved())
        .count();
  }

  private static long cost(Run run) {
    return run.solved() ? Math.max(1, run.iterations()) : Long.MAX_VALUE;
  }

  /** Without the padding of their columns. */
  private static String tables(Comparison comparison) {
    return comparison.toString().replaceAll(" +", " ");
  }
}
