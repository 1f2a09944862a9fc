package dev.conjugo.bench.internal.report;

import dev.conjugo.bench.internal.Numbers;
import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.bench.internal.problem.HeadlineProblem;
import dev.conjugo.bench.internal.run.Case;
import dev.conjugo.bench.internal.run.CaseResult;
import dev.conjugo.bench.internal.run.Cases;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Time to solution against the peers, as a small SVG file that needs no script: a row for each
 * problem, and a marker for each solver on a logarithmic axis, or in the margin if it has no time.
 */
final class HeadlineChart {
  private record Solver(String peer, String name, String colour, String shape) {}

  private record Mark(String problem, Solver solver, CaseResult result) {}

  private static final List<Solver> SOLVERS =
      List.of(
          new Solver(
              "", "Conjugo auto, all cores", "#0072b2", "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0"),
          new Solver("liblbfgs", "liblbfgs", "#d55e00", "m-5-5h10v10h-10z"),
          new Solver("breeze", "Breeze LBFGS", "#009e73", "m0-6l6 11h-12z"),
          new Solver("commons-math", "Commons Math CG", "#cc79a7", "m0-6l6 6-6 6-6-6z"));
  private static final int WIDTH = 780;
  private static final int LEFT = 140;
  private static final int RIGHT = 590;
  private static final int TOP = 76;
  private static final int ROW = 26;
  private static final int FAILS = 630;
  private static final int UNSOLVED = 725;

  private final List<Mark> marks = new ArrayList<>();
  private final StringBuilder svg = new StringBuilder();
  private final int lowest;
  private final int highest;

  private HeadlineChart(Map<Case, CaseResult> results) {
    for (String problem : HeadlineProblem.ids()) {
      for (Solver solver : SOLVERS) {
        Case usual =
            solver.peer().isEmpty()
                ? Cases.usual("Solves.conjugo")
                : Cases.usual("PeerSolves.solve").with("peer", solver.peer());
        Case wanted = usual.with("problem", problem);
        results.keySet().stream()
            .filter(one -> !one.get("limit").isEmpty())
            .filter(one -> one.with("limit", wanted.get("limit")).equals(wanted))
            .findFirst()
            .map(results::get)
            .ifPresent(result -> marks.add(new Mark(problem, solver, result)));
      }
    }
    var range =
        marks.stream()
            .filter(mark -> mark.result() instanceof CaseResult.Timed)
            .mapToDouble(mark -> decades((CaseResult.Timed) mark.result()))
            .summaryStatistics();
    lowest = (int) Math.floor(range.getMin());
    highest = (int) Math.floor(range.getMax()) + 1;
  }

  /** Empty unless the results hold a solve of Conjugo's and one of a peer's. */
  static Optional<String> of(Map<Case, CaseResult> results) {
    var chart = new HeadlineChart(results);
    long sides =
        chart.marks.stream()
            .filter(mark -> mark.result() instanceof CaseResult.Timed)
            .map(mark -> mark.solver().peer().isEmpty())
            .distinct()
            .count();
    return sides < 2 ? Optional.empty() : Optional.of(chart.draw());
  }

  private String draw() {
    List<String> problems = marks.stream().map(Mark::problem).distinct().toList();
    int bottom = TOP + ROW * problems.size();
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %1$d %2$d'"
            + " font-family='sans-serif' font-size='13' fill='#222'>",
        WIDTH, bottom + 32);
    add("<rect width='100%%' height='100%%' fill='#fff'/>");
    add(
        "<text x='12' y='24' font-size='15' font-weight='bold'>"
            + "Warm time to solution, a million variables (logarithmic axis)</text>");
    int legend = 18;
    for (Solver solver : marks.stream().map(Mark::solver).distinct().toList()) {
      marker(solver, legend, 48);
      text(legend + 12, 48, "start", solver.name());
      legend += 40 + 8 * solver.name().length();
    }
    for (int decade = lowest; decade <= highest; decade++) {
      add("<path d='M%.1f %dV%d' stroke='#ccc'/>", x(decade), TOP, bottom);
      String time =
          decade < 0
              ? Numbers.exact(Math.pow(10, decade + 3)) + " ms"
              : Numbers.exact(Math.pow(10, decade)) + " s";
      text(x(decade), bottom + 14, "middle", time);
    }
    text(FAILS, TOP - 8, "middle", Unmeasured.FAILS);
    marks.stream()
        .map(mark -> label(mark.result()))
        .filter(label -> label.startsWith(Unmeasured.UNSOLVED))
        .distinct()
        .reduce((one, other) -> "out of time")
        .ifPresent(label -> text(UNSOLVED, TOP - 8, "middle", label));
    for (int row = 0; row < problems.size(); row++) {
      row(problems.get(row), TOP + ROW * row + ROW / 2);
    }
    add("</svg>");
    return svg.toString();
  }

  private void row(String problem, int y) {
    add("<path d='M%d %dH%d' stroke='#eee'/>", LEFT, y, WIDTH - 20);
    text(LEFT - 12, y, "end", problem);
    for (Mark mark : marks.stream().filter(one -> one.problem().equals(problem)).toList()) {
      int offset = 16 * (SOLVERS.indexOf(mark.solver()) - 2);
      if (mark.result() instanceof CaseResult.Timed timed) {
        marker(mark.solver(), x(decades(timed)), y);
      } else if (label(mark.result()).equals(Unmeasured.FAILS)) {
        marker(mark.solver(), FAILS + offset, y);
      } else if (label(mark.result()).startsWith(Unmeasured.UNSOLVED)) {
        marker(mark.solver(), UNSOLVED + offset, y);
      }
    }
  }

  private double x(double decades) {
    return LEFT + (RIGHT - LEFT) * (decades - lowest) / (highest - lowest);
  }

  private void marker(Solver solver, double x, int y) {
    add("<path d='M%.1f %d%s' fill='%s' stroke='#fff'/>", x, y, solver.shape(), solver.colour());
  }

  private void text(double x, int y, String anchor, String text) {
    add("<text x='%.1f' y='%d' text-anchor='%s'>%s</text>", x, y + 4, anchor, text);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are not a dependency.
  private void add(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  private static String label(CaseResult result) {
    return result instanceof CaseResult.Missing missing ? missing.label() : "";
  }

  private static double decades(CaseResult.Timed timed) {
    return Math.log10(timed.seconds().value());
  }
}
