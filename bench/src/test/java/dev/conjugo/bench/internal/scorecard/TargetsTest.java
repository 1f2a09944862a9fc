package dev.conjugo.bench.internal.scorecard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.bench.internal.report.Report;
import dev.conjugo.bench.internal.run.Case;
import dev.conjugo.bench.internal.run.CaseResult;
import dev.conjugo.bench.internal.run.Estimate;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
        .hasSize(12)
        .startsWith("0.5 met")
        .endsWith("2.0 missed", "2.5 missed", "1.0 met");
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

  private static boolean isPeer(Case one) {
    return !one.get("peer").isEmpty();
  }

  private static CaseResult timed(double seconds) {
    var time = new Estimate(seconds, 0.01 * seconds);
    return new CaseResult.Timed(1000, time, time, 10, 20, 16, time, false);
  }
}
