package dev.conjugo.bench.internal.scorecard;

import static dev.conjugo.bench.internal.run.Estimate.geometricMean;
import static dev.conjugo.bench.internal.scorecard.ApplicationTargets.MINPACK;
import static dev.conjugo.bench.internal.scorecard.ApplicationTargets.at;
import static dev.conjugo.bench.internal.scorecard.ApplicationTargets.inC;
import static dev.conjugo.bench.internal.scorecard.Threshold.atLeast;
import static dev.conjugo.bench.internal.scorecard.Threshold.atMost;

import dev.conjugo.bench.internal.run.Case;
import dev.conjugo.bench.internal.run.CaseResult.Timed;
import dev.conjugo.bench.internal.run.Estimate;
import dev.conjugo.internal.Ids;
import dev.conjugo.kernels.internal.ir.Lists;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/** The targets for whole solves of the applications, with planning and set-up on the clock. */
public final class SolutionTargets {
  /**
   * @param solves those to show behind the figure
   */
  private record Line(
      String id,
      String what,
      Threshold threshold,
      List<Case> solves,
      Function<Scorecard, Estimate> figure) {}

  private SolutionTargets() {}

  /** The measurement of the lines with these ids, or of all if none is given. */
  public static Consumer<Scorecard> select(List<String> ids) {
    List<Line> all = lines();
    List<Line> chosen =
        ids.isEmpty()
            ? all
            : ids.stream().map(id -> Ids.find("line", id, all, Line::id)).distinct().toList();
    return card -> measure(card, chosen);
  }

  public static List<String> ids() {
    return lines().stream().map(Line::id).toList();
  }

  static void solutions(Scorecard card) {
    measure(card, lines());
  }

  private static List<Line> lines() {
    return List.of(
        count("torsion", auto("torsion"), 80),
        count("bearing", auto("bearing"), 80),
        count("combustion", auto("combustion"), 80),
        count("surface", auto("surface"), 80),
        count("design", auto("design"), 400),
        growth(),
        timeInC(),
        against("hypre", "torsion", "hypre's BoomerAMG-CG"),
        against("hypre", "mesh", "Newton with hypre's BoomerAMG-CG"),
        against(
            "hypre-solid",
            "3-D elasticity, n = 1e6: speed over hypre's BoomerAMG-CG for systems",
            2,
            "hypre",
            List.of(typed("typed-solid"))),
        against("liblinear", "sparse-logistic", "LIBLINEAR's Newton-CG"),
        count("2-D grid with anisotropy 1000", typed("typed-anisotropic"), 150),
        count("2-D grid with jumps of 1000", typed("typed-jumps"), 150),
        count("3-D grid", typed("typed-cube"), 150),
        count("weighted 3-D mesh", typed("typed-mesh"), 150),
        denoise());
  }

  private static void measure(Scorecard card, List<Line> lines) {
    for (Line line : lines) {
      card.line(line.what(), line.threshold(), () -> line.figure().apply(card));
    }
    List<Case> solves = lines.stream().flatMap(line -> line.solves().stream()).distinct().toList();
    SolveTables.minima(
        card, MINPACK.stream().map(SolutionTargets::auto).filter(solves::contains).toList());
    SolveTables.solves(card, solves);
  }

  private static Line count(String subject, Case solve, int most) {
    return new Line(
        solve.get("problem"),
        "auto, " + subject + ", n = 1e6: evaluations",
        atMost(most),
        List.of(solve),
        card -> evaluations(card, solve));
  }

  private static Line growth() {
    Case usual = auto("torsion");
    Case large = usual.with("n", "" + 3162 * 3162);
    return new Line(
        "large-torsion",
        "auto, torsion: evaluations at n = 3162^2 over those at 1e6",
        atMost(1.5),
        List.of(usual, large),
        card -> evaluations(card, large).over(evaluations(card, usual)));
  }

  private static Line timeInC() {
    return new Line(
        "minpack-time",
        "auto on all cores, MINPACK-2, n = 1e6: time in C evaluations on one thread, geometric mean",
        atMost(400),
        MINPACK.stream().map(SolutionTargets::auto).toList(),
        card ->
            geometricMean(
                MINPACK,
                problem -> {
                  Timed solve = card.timed(auto(problem));
                  return solve.millis().over(card.timed(inC(problem)).millisPerStep());
                }));
  }

  private static Line against(String id, String problem, String method) {
    Case ours = auto(problem);
    return against(
        id + "-" + problem,
        problem + ": speed over " + method,
        3,
        id,
        List.of(ours, ours.with("threads", "1")));
  }

  /** The first of our solves counts. */
  private static Line against(
      String id, String what, double least, String peerId, List<Case> ours) {
    Case first = ours.get(0);
    Case peer =
        at("PeerSolves.solve", "torsion")
            .with("problem", first.get("problem"))
            .with("n", first.get("n"))
            .with("peer", peerId);
    return new Line(
        id,
        "auto on all cores, " + what + " on one thread",
        atLeast(least),
        Lists.concat(ours, List.of(peer)),
        card -> timeRatio(card, peer, first));
  }

  private static Line denoise() {
    Case auto = auto("denoise");
    Case pkt = auto.with("method", "pkt");
    return new Line(
        "denoise",
        "auto, denoise: time over plain pkt, both on all cores",
        atMost(1.3),
        List.of(auto, pkt),
        card -> timeRatio(card, auto, pkt));
  }

  /** A count is the same in every run. */
  private static Estimate evaluations(Scorecard card, Case solve) {
    return new Estimate(card.timed(solve).evaluations(), 0);
  }

  /** Of whole solves, however many steps each took. */
  private static Estimate timeRatio(Scorecard card, Case first, Case second) {
    return card.timed(first).seconds().over(card.timed(second).seconds());
  }

  /** At torsion's size, since the catalogue has none for it. */
  private static Case typed(String problem) {
    return auto("torsion").with("problem", problem);
  }

  private static Case auto(String problem) {
    return at("Solves.conjugo", problem);
  }
}
