package dev.conjugo.bench.internal.scorecard;

import static dev.conjugo.bench.internal.run.Cases.usual;
import static dev.conjugo.bench.internal.run.Estimate.geometricMean;
import static dev.conjugo.bench.internal.scorecard.Threshold.atMost;

import dev.conjugo.bench.internal.peer.CProblems;
import dev.conjugo.bench.internal.report.MarkdownTable;
import dev.conjugo.bench.internal.run.Case;
import dev.conjugo.bench.internal.run.CaseResult.Timed;
import dev.conjugo.problems.internal.Application;
import dev.conjugo.problems.internal.Catalogue;
import java.util.List;
import java.util.Objects;

/** The targets that hold the applications' formulas against hand-written C on one thread. */
final class ApplicationTargets {
  static final List<String> MINPACK =
      List.of("torsion", "bearing", "combustion", "surface", "design");

  private ApplicationTargets() {}

  static void applications(Scorecard card) {
    gradients(card);
    iterations(card);
    grids(card);
  }

  private static void gradients(Scorecard card) {
    MarkdownTable detail =
        card.detail("Value and gradient, in ms.", "Problem", "n", "All cores", "C, one thread");
    for (String problem : CProblems.APPLICATIONS) {
      Case ours = at("Passes.gradient", problem);
      Case byHand = inC(problem);
      card.line(
          "value and gradient, " + problem + ": time on all cores over C on one thread",
          atMost(1),
          () -> card.ratio(ours, byHand));
      detail.row(
          problem,
          ours.get("n"),
          card.cell(ours, Timed::millisPerStep),
          card.cell(byHand, Timed::millisPerStep));
    }
  }

  private static void iterations(Scorecard card) {
    MarkdownTable detail =
        card.detail(
            "An iteration on the applications, in ms.",
            "Problem",
            "pkt",
            "Evaluations",
            "In C evaluations",
            "liblbfgs",
            "Evaluations");
    for (String problem : CProblems.APPLICATIONS) {
      Case ours = pkt(problem);
      Case peer = at("PeerIterations.liblbfgs", problem);
      detail.row(
          problem,
          card.cell(ours, Timed::millisPerStep),
          card.cell(ours, Timed::evaluationsPerIteration),
          card.ratioCell(ours, inC(problem)),
          card.cell(peer, Timed::millisPerStep),
          card.cell(peer, Timed::evaluationsPerIteration));
    }
    card.line(
        "pkt iteration, MINPACK-2, n = 1e6: C evaluations, geometric mean",
        atMost(1.7),
        () -> geometricMean(MINPACK, problem -> card.ratio(pkt(problem), inC(problem))));
  }

  private static void grids(Scorecard card) {
    Case torsion = pkt("torsion");
    Case cube = torsion.with("problem", "typed-cube");
    Case periodic = torsion.with("problem", "typed-periodic");
    card.line(
        "pkt iteration, 100^3 grid: time over torsion's",
        atMost(2),
        () -> card.ratio(cube, torsion));
    card.line(
        "pkt iteration, periodic 1000^2 grid: time over torsion's",
        atMost(2),
        () -> card.ratio(periodic, torsion));
    MarkdownTable detail =
        card.detail(
            "A pkt iteration on other grids at n = 1e6.", "Problem", "ms", "Over torsion's");
    for (Case one : List.of(cube, periodic, pkt("ginzburg"))) {
      detail.row(
          one.get("problem"), card.cell(one, Timed::millisPerStep), card.ratioCell(one, torsion));
    }
  }

  private static Case pkt(String problem) {
    return at("Iterations.run", problem);
  }

  static Case inC(String problem) {
    return at("PeerPasses.gradient", problem);
  }

  /** At the application's usual size. */
  static Case at(String benchmark, String problem) {
    return usual(benchmark).with("problem", problem).with("n", usualSize(problem));
  }

  static String usualSize(String problem) {
    Application application = Objects.requireNonNull(Catalogue.find(problem).application());
    return "" + application.usualSize();
  }
}
