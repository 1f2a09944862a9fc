package dev.conjugo.bench.internal.scorecard;

import static dev.conjugo.bench.internal.scorecard.ApplicationTargets.inC;

import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.report.MarkdownTable;
import dev.conjugo.bench.internal.run.Case;
import dev.conjugo.bench.internal.run.CaseResult.Timed;
import dev.conjugo.bench.internal.suite.Answer;
import dev.conjugo.problems.internal.Catalogue;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The tables behind the targets for whole solves. */
final class SolveTables {
  /** As many as the known minima have. */
  private static final int DIGITS_OF_F = 10;

  private static final Pattern MINIMUM = Pattern.compile("(\\S+) at p = 1000\\b");

  private SolveTables() {}

  /** For solves of MINPACK-2 at n = 1e6. */
  static void minima(Scorecard card, List<Case> solves) {
    MarkdownTable table =
        card.detail(
            "auto on all cores at n = 1e6, against the known minima and the C objective on one"
                + " thread.",
            "Problem",
            "f",
            "Minimum",
            "Difference",
            "C evaluation, ms",
            "Time in C evaluations");
    for (Case solve : solves) {
      String problem = solve.get("problem");
      String minimum = knownMinimum(problem);
      Case inC = inC(problem);
      table.row(
          problem,
          card.cell(solve, SolveTables::f),
          minimum,
          card.cell(solve, timed -> answer(timed).f() - Double.parseDouble(minimum)),
          card.cell(inC, Timed::millisPerStep),
          card.cell(solve, ours -> card.cell(inC, c -> ours.millis().over(c.millisPerStep()))));
    }
  }

  static void solves(Scorecard card, List<Case> solves) {
    MarkdownTable table =
        card.detail(
            "Whole solves. All solvers of a problem meet the same test of the gradient.",
            "Problem",
            "n",
            "Solver",
            "Threads",
            "Seconds",
            "Evaluations",
            "f",
            "What ran");
    for (Case one : solves) {
      boolean ours = one.get("peer").isEmpty();
      boolean solved = card.has(one);
      table.row(
          one.get("problem"),
          one.get("n"),
          one.get(ours ? "method" : "peer"),
          ours ? one.get("threads") : "1",
          card.cell(one, timed -> timed.seconds() + (timed.cold() ? " (not warm)" : "")),
          solved ? Numbers.exact(card.timed(one).evaluations()) : "",
          solved ? f(card.timed(one)) : "",
          solved ? algorithm(card.timed(one)) : "");
    }
  }

  private static String knownMinimum(String problem) {
    Matcher found = MINIMUM.matcher(Catalogue.find(problem).minimum());
    if (!found.find()) {
      throw new IllegalStateException("The catalogue has no minimum of " + problem + " at n = 1e6");
    }
    return found.group(1);
  }

  static String f(Timed solve) {
    return Numbers.rounded(answer(solve).f(), DIGITS_OF_F);
  }

  static String algorithm(Timed solve) {
    return answer(solve).algorithm();
  }

  private static Answer answer(Timed solve) {
    return solve.answer().orElseThrow();
  }
}
