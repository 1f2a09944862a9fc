package dev.conjugo.spark;

import dev.conjugo.Cancellation;
import dev.conjugo.Objective.CancellableCallback;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/** Evaluates a sum over partitions as one Spark job, and leaves nothing of it on the cluster. */
record PartitionSum<T>(JavaRDD<T> data, PartitionFunction<T> function)
    implements CancellableCallback {

  @Override
  public double evaluate(double[] x, double[] gradient, Cancellation cancellation)
      throws InterruptedException {
    Tree tree = Tree.of(x.length);
    Broadcast<double[]> point = JavaSparkContext.fromSparkContext(data.context()).broadcast(x);
    try {
      JavaPairRDD<Long, double[]> leaves = leaves(data, function, point, tree);
      JavaPairRDD<Long, double[]> top = tree.reduce(leaves);
      try {
        return tree.finish(await(top.collectAsync(), cancellation), gradient);
      } finally {
        if (top.id() != leaves.id() && !data.context().isStopped()) {
          deleteShuffles(leaves, top);
        }
      }
    } finally {
      if (!data.context().isStopped()) {
        point.destroy();
      }
    }
  }

  /** Static, so that the tasks capture nothing but these arguments. */
  private static <T> JavaPairRDD<Long, double[]> leaves(
      JavaRDD<T> data, PartitionFunction<T> function, Broadcast<double[]> point, Tree tree) {
    return JavaPairRDD.fromJavaRDD(
        data.mapPartitionsWithIndex(
            (partition, records) -> {
              if (!records.hasNext()) {
                return Collections.<Tuple2<Long, double[]>>emptyIterator();
              }
              double[] gradient = new double[tree.n()];
              double value = function.evaluate(records, point.value(), gradient);
              return tree.split(partition, value, gradient);
            },
            false));
  }

  private static <R> List<R> await(Future<List<R>> job, Cancellation cancellation)
      throws InterruptedException {
    try (Cancellation.Registration unused = cancellation.onCancel(() -> job.cancel(true))) {
      return job.get();
    } catch (InterruptedException e) {
      job.cancel(true);
      throw e;
    } catch (ExecutionException e) {
      Throwable failure = Objects.requireNonNullElse(e.getCause(), e);
      throw new IllegalStateException(
          "The Spark job failed: " + Objects.requireNonNullElse(failure.getCause(), failure),
          failure);
    }
  }

  /**
   * Spark would keep the files until the driver next collects garbage. Its deletion walks upstream
   * until it meets a persisted RDD, so the leaves are marked as one to spare the user's shuffles.
   */
  private static void deleteShuffles(JavaPairRDD<?, ?> leaves, JavaPairRDD<?, ?> top) {
    leaves.persist(StorageLevel.MEMORY_ONLY());
    top.rdd().cleanShuffleDependencies(false);
    leaves.unpersist(false);
  }
}
