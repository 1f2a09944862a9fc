package dev.conjugo.bench.internal.goal;

import static dev.conjugo.bench.internal.goal.Bound.atLeast;
import static dev.conjugo.bench.internal.run.Cases.usual;

import dev.conjugo.Method;
import dev.conjugo.bench.internal.peer.Headline;
import dev.conjugo.bench.internal.report.Grid;
import dev.conjugo.bench.internal.run.Case;
import dev.conjugo.bench.internal.run.Estimate;
import dev.conjugo.internal.method.Methods;
import java.util.List;
import java.util.function.Function;

/** The targets that hold Conjugo against other solvers. */
final class PeerGoals {
  /** In seconds. The Java peers would take minutes under the usual limit. */
  private static final String SHORT_LIMIT = "4";

  private PeerGoals() {}

  static void pkt(Scorecard card) {
    pkt(card, "all", "all cores", 20);
  }

  static void pktOnOneThread(Scorecard card) {
    pkt(card, "1", "one thread", 12);
  }

  static void lbfgs(Scorecard card) {
    int history = Methods.named(Method.LBFGS.id()).history();
    Case peer =
        usual("PeerIterations.liblbfgs")
            .with("n", "1e7")
            .with("stretch", "20")
            .with("history", "" + history);
    Case ours =
        usual("Iterations.run").with("method", "lbfgs").with("n", "1e7").with("stretch", "20");
    Grid detail =
        iterationGrid(
            card, "lbfgs on ext-rosenbrock at n = 1e7, " + history + " pairs", "Objective");
    for (String objective : List.of("formula", "callback")) {
      Case one = ours.with("objective", objective);
      compare(card, detail, objective, one, peer);
      card.line(
          "lbfgs iteration from a " + objective + ", n = 1e7: speed over liblbfgs",
          atLeast(objective.equals("formula") ? 4 : 2.5),
          () -> card.ratio(peer, one));
    }
  }

  static void auto(Scorecard card) {
    Grid detail =
        card.detail(
            "Warm time to solution at n = 1e6, in ms.",
            "Problem",
            "auto",
            "Iterations",
            "liblbfgs",
            "Iterations",
            "Ratio");
    Function<String, Case> ours = problem -> usual("Solves.conjugo").with("problem", problem);
    Function<String, Case> peer = problem -> usual("PeerSolves.solve").with("problem", problem);
    double spread = widestError(card, Headline.ids().stream().map(peer).toList());
    Function<String, Estimate> ratio =
        problem ->
            millis(card, peer.apply(problem))
                .orError(spread)
                .over(millis(card, ours.apply(problem)));
    for (String problem : Headline.ids()) {
      Case auto = ours.apply(problem);
      Case liblbfgs = peer.apply(problem);
      detail.row(
          problem,
          card.cell(() -> millis(card, auto)),
          card.has(auto) ? "" + (long) card.timed(auto).steps() : "",
          card.cell(() -> millis(card, liblbfgs)),
          card.has(liblbfgs) ? "" + (long) card.timed(liblbfgs).steps() : "",
          card.has(auto) && card.has(liblbfgs) ? ratio.apply(problem).toString() : "");
    }
    // A problem that the peer fails is left out; one that we fail leaves no figure.
    List<String> solved = Headline.ids().stream().filter(id -> card.has(peer.apply(id))).toList();
    List<String> counted = solved.isEmpty() ? Headline.ids() : solved;
    card.line(
        "auto, n = 1e6: speed to solution over liblbfgs, on the " + solved.size() + " it solves",
        atLeast(30),
        () -> Estimate.geometricMean(counted.stream().map(ratio).toList()));
  }

  static void javaPeers(Scorecard card) {
    Grid detail =
        card.detail(
            "The Java peers' warm time to solution at n = 1e6, in ms.",
            "Problem",
            "Breeze LBFGS",
            "Commons Math CG");
    for (String problem : Headline.ids()) {
      Case peer = usual("PeerSolves.solve").with("problem", problem).with("limit", SHORT_LIMIT);
      detail.row(
          problem,
          card.cell(() -> millis(card, peer.with("peer", "breeze"))),
          card.cell(() -> millis(card, peer.with("peer", "commons-math"))));
    }
  }

  private static void pkt(Scorecard card, String threads, String cores, int target) {
    Grid detail = iterationGrid(card, "pkt on " + cores + " at n = 1e6", "Problem");
    Function<String, Case> ours =
        problem -> usual("Iterations.run").with("problem", problem).with("threads", threads);
    Function<String, Case> peer =
        problem -> usual("PeerIterations.liblbfgs").with("problem", problem);
    for (String problem : Headline.ids()) {
      compare(card, detail, problem, ours.apply(problem), peer.apply(problem));
    }
    card.line(
        "pkt iteration, headline problems, n = 1e6, " + cores + ": speed over liblbfgs",
        atLeast(target),
        () ->
            Estimate.geometricMean(
                Headline.ids().stream()
                    .map(problem -> card.ratio(peer.apply(problem), ours.apply(problem)))
                    .toList()));
  }

  private static Grid iterationGrid(Scorecard card, String subject, String firstColumn) {
    return card.detail(
        "An iteration of " + subject + ", in ns a variable.",
        firstColumn,
        "Conjugo",
        "Evaluations",
        "liblbfgs",
        "Evaluations",
        "Ratio");
  }

  private static void compare(Scorecard card, Grid detail, String name, Case ours, Case peer) {
    detail.row(
        name,
        card.cell(() -> card.pace(ours)),
        card.cell(() -> card.evaluationsPerIteration(ours)),
        card.cell(() -> card.pace(peer)),
        card.cell(() -> card.evaluationsPerIteration(peer)),
        card.cell(() -> card.ratio(peer, ours)));
  }

  /** The largest relative error among these, which stands in for that of a solve timed once. */
  private static double widestError(Scorecard card, List<Case> cases) {
    return cases.stream()
        .filter(card::has)
        .map(one -> card.timed(one).seconds())
        .mapToDouble(time -> time.error() / time.value())
        .filter(Double::isFinite)
        .max()
        .orElse(Double.NaN);
  }

  private static Estimate millis(Scorecard card, Case one) {
    return card.timed(one).seconds().times(1e3);
  }
}
