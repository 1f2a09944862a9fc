package dev.conjugo.bench.internal.scorecard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.bench.internal.report.Report;
import dev.conjugo.bench.internal.run.Case;
import dev.conjugo.bench.internal.run.CaseResult;
import dev.conjugo.bench.internal.run.Estimate;
import dev.conjugo.bench.internal.suite.Answer;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The arithmetic of the targets, on made-up results. */
class TargetsTest {
  private static final CaseResult FAILS = new CaseResult.Missing("fails", "It gave up.", false);

  @Test
  void blasIsHeldAgainstTheFasterRival() {
    Map<String, Double> seconds = Map.of("simd", 1.0, "c-loop", 2.0, "openblas", 0.5);
    assertThat(first(Target.BLAS, one -> timed(seconds.get(one.get("backend")))))
        .endsWith("0.5 ± 0.0071", "missed");
  }

  @Test
  void aProblemThatThePeerFailsIsLeftOut() {
    List<String> line =
        first(
            Target.AUTO,
            one ->
                !isPeer(one) ? timed(1) : one.get("problem").equals("engval1") ? FAILS : timed(40));
    assertThat(line.get(0)).endsWith("on the 7 it solves");
    assertThat(line.get(2)).startsWith("40");
    assertThat(line.get(3)).isEqualTo("met");
  }

  @Test
  void aProblemThatWeFailLeavesNoFigure() {
    assertThat(
            first(
                Target.AUTO,
                one ->
                    isPeer(one)
                        ? timed(40)
                        : one.get("problem").equals("engval1") ? FAILS : timed(1)))
        .endsWith("Solves.conjugo engval1: fails", "not measured");
  }

  @Test
  void minpackIterationsAreCountedInCEvaluations() {
    Map<String, Double> pkt = Map.of("design", 64.0, "mesh", 1e3, "typed-cube", 5.0);
    var card =
        new Scorecard(
            one ->
                timed(
                    one.suite().equals("Iterations")
                        ? pkt.getOrDefault(one.get("problem"), 2.0)
                        : one.suite().equals("PeerPasses") ? 2 : 1));
    Target.APPLICATIONS.measure(card);
    assertThat(card.tables().get(0).rows())
        .extracting(row -> Double.parseDouble(row.get(2).split(" ", 0)[0]) + " " + row.get(3))
        .hasSize(15)
        .startsWith("0.5 met")
        .endsWith("2.0 missed", "2.5 missed", "1.0 met");
  }

  @Test
  void solutionsCompareWholeSolvesAndExactCounts() {
    var card = new Scorecard(TargetsTest::madeUpSolve);
    Target.SOLUTIONS.measure(card);
    assertThat(card.tables().get(0).rows())
        .extracting(row -> row.get(2).split(" ±", 0)[0] + " " + row.get(3))
        .containsExactly(
            "80 met",
            "80 met",
            "80 met",
            "80 met",
            "160 met",
            "2 missed",
            "200 met",
            "4 met",
            "4 met",
            "4 met",
            "PeerSolves.solve sparse-logistic: fails not measured",
            "80 met",
            "160 missed",
            "80 met",
            "80 met",
            "0.5 met");
    assertThat(card.tables().get(1).rows().get(0))
        .startsWith("torsion", "-0.4393000000", "-0.4393017462", "0.00000175");
    assertThat(card.tables().get(2).rows())
        .extracting(row -> String.join("|", row.subList(2, row.size())))
        .contains(
            "auto|all|2 ± 0.020|80|-0.4393000000|some method",
            "auto|1|2 ± 0.020|80|-0.4393000000|some method",
            "hypre|1|8 ± 0.080|4|-0.4393000000|some method",
            "liblinear|1|fails|||");
  }

  @Test
  void aLineOfTheSolutionsRunsOnlyItsOwnSolves() {
    var asked = new LinkedHashSet<Case>();
    var card =
        new Scorecard(
            one -> {
              asked.add(one);
              return madeUpSolve(one);
            });
    SolutionTargets.select(List.of("hypre-mesh", "typed-jumps", "hypre-mesh")).accept(card);
    assertThat(card.tables().get(0).rows())
        .extracting(row -> row.get(3))
        .containsExactly("met", "missed");
    assertThat(asked)
        .extracting(one -> one.get("problem"))
        .containsExactlyInAnyOrder("mesh", "mesh", "mesh", "typed-jumps");
  }

  @Test
  void everySolverGetsTheSameTimeLimit() {
    var asked = new LinkedHashSet<>(QuickSet.cases());
    var card =
        new Scorecard(
            one -> {
              asked.add(one);
              return timed(1);
            });
    for (Target target : Target.values()) {
      target.measure(card);
    }
    assertThat(asked)
        .filteredOn(one -> one.suite().endsWith("Solves"))
        .extracting(one -> one.get("limit"))
        .containsOnly("60");
  }

  @Test
  void theOverviewKeepsItsColumnsApart() {
    Function<Case, CaseResult> measure =
        one ->
            timed(
                isPeer(one)
                    ? 4
                    : one.suite().equals("Cold") ? 3 : one.get("threads").equals("1") ? 2 : 1);
    assertThat(first(Target.OVERVIEW, measure))
        .extracting(cell -> cell.split(" ±", 0)[0])
        .containsExactly("torsion", "1000000", "some method", "3", "1.5", "1", "2", "hypre", "4");
  }

  @Test
  void anUnknownLineIsRefusedBeforeAnythingRuns() {
    assertThatThrownBy(() -> SolutionTargets.select(List.of("torsion", "hypre-mash")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("hypre-mesh");
  }

  @Test
  void aVerdictSaysWhenTheErrorCouldOverturnIt() {
    assertThat(Threshold.atMost(4.5).verdict(new Estimate(4.4, 0.05))).isEqualTo("met");
    assertThat(Threshold.atMost(4.5).verdict(new Estimate(4.4, 0.2)))
        .isEqualTo("met, within error");
    assertThat(Threshold.atLeast(2).verdict(new Estimate(1.9, 0.2)))
        .isEqualTo("missed, within error");
    assertThat(Threshold.atLeast(2).verdict(new Estimate(1, 0.2))).isEqualTo("missed");
  }

  @Test
  void everyTargetIsReportedAndAFailingPeerHasNoTime(@TempDir Path folder) throws Exception {
    var results = new LinkedHashMap<Case, CaseResult>();
    Function<Case, CaseResult> measure =
        one ->
            results.computeIfAbsent(
                one, unused -> one.get("peer").equals("breeze") ? FAILS : timed(1));
    var card = new Scorecard(measure);
    for (Target target : Target.values()) {
      target.measure(card);
    }
    QuickSet.cases().forEach(one -> results.putIfAbsent(one, timed(1)));
    var report = new Report(results, card.tables(), Map.of("Processor", "a | <b>"));
    assertThat(report.write(folder)).hasSize(4).allMatch(file -> file.toFile().length() > 0);
    assertThat(folder.resolve("targets.md"))
        .content()
        .contains("| ext-beale | fails | 1000 ± 10 |", "a \\| \\<b>")
        .doesNotContain("not measured");
    var chart =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("headline.svg").toFile());
    assertThat(chart.getDocumentElement().getTextContent()).contains("Commons Math CG", "dqdrtic");
  }

  private static List<String> first(Target target, Function<Case, CaseResult> measure) {
    var card = new Scorecard(measure);
    target.measure(card);
    return card.tables().get(0).rows().get(0);
  }

  /** Each solver takes its own number of steps, so that a ratio for each step would show. */
  private static CaseResult madeUpSolve(Case one) {
    if (isPeer(one)) {
      return one.get("peer").equals("hypre") ? timed(8, 3, 4) : FAILS;
    }
    if (one.suite().equals("PeerPasses")) {
      return timed(1, 100, 0);
    }
    boolean isHard =
        Double.parseDouble(one.get("n")) > 1e6
            || List.of("design", "typed-jumps").contains(one.get("problem"));
    return one.get("method").equals("pkt") ? timed(4, 500, 999) : timed(2, 50, isHard ? 160 : 80);
  }

  private static boolean isPeer(Case one) {
    return !one.get("peer").isEmpty();
  }

  private static CaseResult timed(double seconds) {
    return timed(seconds, 10, 20);
  }

  private static CaseResult timed(double seconds, int steps, int evaluations) {
    var time = new Estimate(seconds, 0.01 * seconds);
    var answer = Optional.of(new Answer(-0.4393, "some method"));
    return new CaseResult.Timed(
        1000, time, time.times(0.5), steps, evaluations, 16, time, false, answer);
  }
}
