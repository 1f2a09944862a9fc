package dev.conjugo.spark;

import dev.conjugo.Objective;
import java.util.Objects;
import org.apache.spark.api.java.JavaRDD;

/**
 * Objectives whose data lies on a Spark cluster.
 *
 * <pre>{@code
 * Objective loss = SparkObjective.sum(rows.cache(), (records, x, gradient) -> ...);
 * Objective ridge = Objective.formula("w*sum(i=1..n: x[i]^2)").with("w", 0.5);
 * Result result = Minimizer.builder().build().minimize(loss.plus(ridge), new double[features]);
 * }</pre>
 */
public final class SparkObjective {
  private SparkObjective() {}

  /**
   * The sum of a function over the partitions of the data. Each evaluation is one Spark job, which
   * reads all the data, so persist it first. Cancelling or interrupting the solve cancels the job.
   *
   * <p>The sum's order depends only on the partitions' numbers. If each partition yields the same
   * records in the same order, a rerun gives the same bits, whatever executors come and go.
   *
   * <p>If a job fails, the solve throws {@link IllegalStateException}. Its cause is Spark's
   * exception, whose cause is what the function threw.
   */
  public static <T> Objective sum(JavaRDD<T> data, PartitionFunction<T> function) {
    return Objective.cancellable(
        new PartitionSum<>(
            Objects.requireNonNull(data, "data"), Objects.requireNonNull(function, "function")));
  }
}
