package dev.conjugo.bench.internal.compiler;

import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.bench.internal.report.MarkdownTable;
import java.util.LinkedHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The time that {@code explain} takes: planning, with the Hessian's forms that auto asks for. */
final class Planning {
  private Planning() {}

  static MarkdownTable measure(int rounds) {
    var models = new LinkedHashMap<String, String>();
    models.put(
        "a fit of 30 Gaussians",
        "sum(r=1..1000: (sum(k=1..30: a[k]*exp(-(r/100 - m[k])^2/s[k]^2)) - sin(r/100))^2) over a[30], m[30], s[30]");
    models.put(
        "a filter of 21 x 21 on 256 x 256",
        "sum(i=1..236: sum(j=1..236: (sum(a=1..21: sum(b=1..21: u[i+a-1, j+b-1]/(a + b))) - 1)^2)) over u[256, 256]");
    for (int count : new int[] {100, 400, 1600}) {
      models.put(
          count + " sums",
          repeated("sum(i=1..9999: (u[i+1] - K*sin(u[i]))^2)", count) + " over u[10000]");
    }
    for (int count : new int[] {250, 1000, 4000}) {
      models.put(
          count + " written-out terms", repeated("(u[K+1] - u[K]^2)^2", count) + " over u[10000]");
    }
    var table = new MarkdownTable("Planning, the best of " + rounds, "Formula", "Seconds");
    Minimizer minimizer = Minimizer.builder().build();
    models.forEach(
        (name, text) -> {
          double best = Double.POSITIVE_INFINITY;
          for (int round = 0; round < rounds; round++) {
            long began = System.nanoTime();
            Objective objective = Objective.formula(text);
            minimizer.explain(objective, objective.size().orElseThrow());
            best = Math.min(best, (double) (System.nanoTime() - began) / 1e9);
          }
          table.row(name, CompilerCommand.brief(best));
        });
    return table;
  }

  private static String repeated(String addend, int count) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(k -> addend.replace("K", Integer.toString(k)))
        .collect(Collectors.joining(" + "));
  }
}
