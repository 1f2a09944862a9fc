package dev.conjugo.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.Method;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(Cluster.class)
@Tag("exhaustive")
class PassesTest {
  @Test
  void theDefaultMethodNeedsNoMorePassesThanMllib(JavaSparkContext spark) {
    MllibComparison comparison = new MllibComparison(spark, new Samples(2, 2500, 5000), 1e-3);
    int theirs = MllibComparison.firstWithin(1e-8, comparison.mllib(40)).orElseThrow().number();
    int ours =
        MllibComparison.firstWithin(1e-8, comparison.conjugo(Method.AUTO, 40))
            .orElseThrow()
            .number();
    System.out.printf("Passes to a gap of 1e-8: Conjugo %d, MLlib %d%n", ours, theirs);
    assertThat(ours).isLessThanOrEqualTo(theirs);
  }
}
