package dev.conjugo.compare.internal.papers;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.compare.internal.page.Table;
import dev.conjugo.compare.internal.report.Cost;
import dev.conjugo.compare.internal.report.RunMatrix;
import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Problem;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * CCOMB against nine rivals. The paper does not name its 75 functions; our scalable ones stand in.
 */
final class Andrei implements Experiment {
  private record Rival(Method method, String published) {}

  private static final List<Rival> RIVALS =
      List.of(
          new Rival(Method.PRP, "faster, more robust; iterations 324 / 196 / 191 of 711"),
          new Rival(Method.DY, "faster, more robust"),
          new Rival(Method.HDY, "faster"),
          new Rival(Method.HDYZ, "faster"),
          new Rival(Method.GN, "faster"),
          new Rival(Method.HUS, "faster"),
          new Rival(Method.TS, "faster"),
          new Rival(Method.LS_CD, "faster"),
          new Rival(Method.HZ, "less robust"));

  @Override
  public String citation() {
    return "Andrei (2009)";
  }

  @Override
  public void forEachMethod(BiConsumer<String, Minimizer.Builder> action) {
    action.accept(Method.CCOMB.id(), Minimizer.builder().method(Method.CCOMB));
    for (Rival rival : RIVALS) {
      // hz stands for CG_DESCENT, a separate code that has no Powell restart.
      boolean restart = !rival.method().equals(Method.HZ);
      action.accept(
          rival.method().id(), Minimizer.builder().method(rival.method()).powellRestart(restart));
    }
  }

  @Override
  public List<Case> cases() {
    return Catalogue.all().stream()
        .filter(Problem::scalable)
        .map(problem -> new Case(problem.id(), null, null))
        .toList();
  }

  @Override
  public int[] sizes() {
    return IntStream.rangeClosed(1, 10).map(k -> 1000 * k).toArray();
  }

  @Override
  public List<Table> beside(RunMatrix ours) {
    Table table =
        new Table(
            "ccomb against each rival: better / worse / equal, where the final values agree to 0.001.",
            List.of(
                "rival",
                "solved",
                "agree",
                "iterations",
                "evaluations",
                "time",
                "in the paper, ccomb is"));
    int ccomb = ours.column(Method.CCOMB.id());
    for (Rival rival : RIVALS) {
      int other = ours.column(rival.method().id());
      RunMatrix.Wins iterations = ours.wins(ccomb, other, Cost.ITERATIONS);
      table.row(
          List.of(
              rival.method().id(),
              ours.solved(ccomb) + " / " + ours.solved(other),
              iterations.total(),
              iterations,
              ours.wins(ccomb, other, Cost.EVALUATIONS),
              ours.wins(ccomb, other, Cost.TIME),
              rival.published()));
    }
    return List.of(table);
  }
}
