package dev.conjugo.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.Method;
import dev.conjugo.spark.MllibComparison.Pass;
import java.util.List;
import java.util.Locale;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Prints passes and seconds to the same values. It runs only by -Dtest=MllibBenchmark. */
@ExtendWith(Cluster.class)
class MllibBenchmark {
  private static final int ITERATIONS = 45;
  private static final int WARM_UP = 15;

  @Test
  void passesAndSecondsToTheSameValue(JavaSparkContext spark) {
    int rows = Integer.getInteger("rows", 100_000);
    int features = Integer.getInteger("features", 100_000);
    double lambda = Double.parseDouble(System.getProperty("lambda", "1e-3"));
    MllibComparison comparison =
        new MllibComparison(spark, new Samples(4, rows / 4, features), lambda);
    comparison.mllib(WARM_UP);
    comparison.conjugo(Method.AUTO, WARM_UP);

    List<Pass> theirs = comparison.mllib(ITERATIONS);
    List<Pass> ours = comparison.conjugo(Method.AUTO, ITERATIONS);

    assertThat(MllibComparison.firstWithin(1e-2, theirs)).isPresent();
    System.out.println("| Gap left | Conjugo | MLlib LBFGS |\n|---|---|---|");
    for (double gap : new double[] {1e-2, 1e-4, 1e-6, 1e-8}) {
      System.out.printf(
          Locale.ROOT, "| %.0e | %s | %s |%n", gap, cell(gap, ours), cell(gap, theirs));
    }
  }

  private static String cell(double gap, List<Pass> passes) {
    return MllibComparison.firstWithin(gap, passes)
        .map(pass -> String.format(Locale.ROOT, "%d passes, %.1f s", pass.number(), pass.seconds()))
        .orElse("not in " + passes.size() + " passes");
  }
}
