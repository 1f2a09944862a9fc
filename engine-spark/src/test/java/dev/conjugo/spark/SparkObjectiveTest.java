package dev.conjugo.spark;

import static dev.conjugo.spark.example.LogisticRegression.meanLoss;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.Cancellation;
import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.Status;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.SparkException;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.mllib.regression.LabeledPoint;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(Cluster.class)
@Timeout(600)
class SparkObjectiveTest {
  private static final double LAMBDA = 0.01;
  private static final Objective RIDGE =
      Objective.formula("lambda/2*sum(i=1..n: x[i]^2)").with("lambda", LAMBDA);
  private static final Minimizer MINIMIZER = Minimizer.builder().build();

  /** More partitions than the driver adds itself, so that every evaluation has a shuffle. */
  private static final Samples WIDE = new Samples(17, 50, 200);

  private final JavaSparkContext spark;

  SparkObjectiveTest(JavaSparkContext spark) {
    this.spark = spark;
  }

  @Test
  void matchesTheSolveOnOneMachine() throws InterruptedException {
    Samples samples = new Samples(4, 500, 300);
    Minimizer lbfgs = Minimizer.builder().method(Method.LBFGS).build();
    Result spread = lbfgs.minimize(meanLoss(samples.on(spark)).plus(RIDGE), new double[300]);
    Result alone = lbfgs.minimize(Objective.of(samples.reference(LAMBDA)), new double[300]);

    assertThat(spread.converged()).isTrue();
    assertThat(spread.f()).isCloseTo(alone.f(), within(1e-12));
    assertThat(spread.x()).containsExactly(alone.x(), within(1e-9));
    double[] gradient = new double[300];
    samples.reference(LAMBDA).evaluate(spread.x(), gradient);
    assertThat(gradient).containsExactly(new double[300], within(1e-6));
  }

  @Test
  void boundsAndAPenaltyMeetTheirOptimalityConditions() throws InterruptedException {
    Samples samples = new Samples(4, 200, 40);
    double weight = 0.002;
    double upper = 0.05;
    Objective loss = meanLoss(samples.on(spark)).plus(RIDGE);
    Result result =
        MINIMIZER.minimize(
            loss.within(Double.NEGATIVE_INFINITY, upper).plusL1(weight), new double[40]);

    double[] x = result.x();
    double[] g = new double[x.length];
    samples.reference(LAMBDA).evaluate(x, g);
    assertThat(x).contains(0, upper);
    for (int i = 0; i < x.length; i++) {
      assertThat(x[i]).isLessThanOrEqualTo(upper);
      double leftward = g[i] + (x[i] > 0 ? weight : -weight);
      double rightward = x[i] < upper ? -g[i] - (x[i] < 0 ? -weight : weight) : 0;
      assertThat(Math.max(leftward, rightward)).as("the fall of f").isLessThan(1.01e-6);
    }
  }

  @Test
  @Tag("exhaustive")
  void aRerunAndAResumedRunGiveTheSameBits(@TempDir Path folder) {
    Objective objective = meanLoss(WIDE.on(spark)).plus(RIDGE);
    Minimizer four = Minimizer.builder().method(Method.BFGS_CG).maxIterations(4).build();
    Result whole = four.minimize(objective, new double[200]);

    Path file = folder.resolve("checkpoint");
    four.toBuilder()
        .maxIterations(2)
        .checkpoint(file, 1)
        .build()
        .minimize(objective, new double[200]);
    Result resumed = four.resume(objective, file);

    assertThat(resumed.iterations()).isEqualTo(4);
    assertSameBits(resumed, whole);
  }

  @Test
  @Tag("exhaustive")
  void killingAnExecutorInMidSolveChangesNothing(@TempDir Path folder) {
    String order = folder.resolve("order").toString();
    String driver = Long.toString(ProcessHandle.current().pid());
    JavaRDD<LabeledPoint> mortal =
        WIDE.on(spark)
            .map(
                row -> {
                  // Late in a stage, so that finished shuffle output dies with the process.
                  if (TaskContext.getPartitionId() == 12 && new File(order).delete()) {
                    String self = Long.toString(ProcessHandle.current().pid());
                    assertThat(self).isNotEqualTo(driver);
                    new ProcessBuilder("sh", "-c", "kill -KILL " + self).start().waitFor();
                  }
                  return row;
                });
    Objective objective = meanLoss(mortal).plus(RIDGE);
    Minimizer four = Minimizer.builder().method(Method.PKT).maxIterations(4).build();
    Result undisturbed = four.minimize(objective, new double[200]);
    List<ProcessHandle> executors = ProcessHandle.current().children().toList();
    assertThat(executors).hasSize(2);

    Result disturbed =
        four.toBuilder()
            .observer(
                progress -> {
                  if (progress.iteration() == 2) {
                    touch(order);
                  }
                })
            .build()
            .minimize(objective, new double[200]);

    assertThat(executors).filteredOn(ProcessHandle::isAlive).hasSize(1);
    assertSameBits(disturbed, undisturbed);
  }

  @Test
  void emptyPartitionsCountAsZero() {
    Objective scattered =
        SparkObjective.sum(spark.parallelize(List.of(1, 2, 6), 20), SparkObjectiveTest::distances);
    assertThat(MINIMIZER.minimize(scattered, new double[1]).x()[0]).isCloseTo(3, within(1e-6));

    Objective none = SparkObjective.sum(spark.<Integer>emptyRDD(), SparkObjectiveTest::distances);
    Result result = MINIMIZER.minimize(none, new double[] {5});
    assertThat(result.converged()).isTrue();
    assertThat(result.f()).isZero();
  }

  @Test
  void theUsersExceptionArrivesWithItsCauseAndTheBestPoint() {
    Objective failing =
        SparkObjective.sum(
            spark.parallelize(List.of(1, 2), 2),
            (records, x, gradient) -> {
              if (x[0] != 0) {
                throw new IOException("disk on fire", new ArithmeticException("the reason"));
              }
              return distances(records, x, gradient);
            });
    Throwable thrown = catchThrowable(() -> MINIMIZER.minimize(failing, new double[1]));

    assertThat(thrown).hasMessageContaining("disk on fire").hasRootCauseMessage("the reason");
    assertThat(thrown.getCause()).isInstanceOf(SparkException.class);
    assertThat(thrown.getCause().getCause()).isInstanceOf(IOException.class);
    assertThat(Result.salvagedFrom(thrown).orElseThrow().f()).isEqualTo(5);
  }

  @Test
  void theUsersOwnShuffleIsNotDeletedWithOurs() {
    LongAccumulator reads = spark.sc().longAccumulator();
    JavaRDD<Integer> shuffled =
        spark
            .parallelize(IntStream.range(0, 40).boxed().toList(), 2)
            .map(
                record -> {
                  reads.add(1);
                  return record;
                })
            .repartition(17);
    Result result =
        MINIMIZER.minimize(
            SparkObjective.sum(shuffled, SparkObjectiveTest::distances), new double[1]);
    assertThat(result.x()[0]).isCloseTo(19.5, within(1e-6));
    assertThat(result.evaluations()).isGreaterThan(1);
    assertThat(reads.value()).isEqualTo(40);
  }

  @Test
  void cancellingCancelsTheJob(@TempDir Path folder) throws Exception {
    Cancellation cancellation = new Cancellation();
    Minimizer minimizer = Minimizer.builder().cancellation(cancellation).build();
    assertThat(stopInMidJob(minimizer, thread -> cancellation.cancel(), folder))
        .isEqualTo(Status.CANCELLED);
  }

  @Test
  void interruptingCancelsTheJob(@TempDir Path folder) throws Exception {
    assertThat(stopInMidJob(MINIMIZER, Thread::interrupt, folder)).isEqualTo(Status.INTERRUPTED);
  }

  /** The second evaluation's task ends only if Spark kills it. */
  private Status stopInMidJob(Minimizer minimizer, Consumer<Thread> stop, Path folder)
      throws Exception {
    String started = folder.resolve("started").toString();
    String killed = folder.resolve("killed").toString();
    Objective endless =
        SparkObjective.sum(
            spark.parallelize(List.of(3), 1),
            (records, x, gradient) -> {
              if (x[0] != 0) {
                touch(started);
                Cluster.await("the kill", TaskContext.get()::isInterrupted);
                touch(killed);
              }
              return distances(records, x, gradient);
            });
    FutureTask<Result> solve = new FutureTask<>(() -> minimizer.minimize(endless, new double[1]));
    Thread thread = new Thread(solve);
    thread.start();
    Cluster.await("the task to start", new File(started)::exists);
    stop.accept(thread);

    Cluster.await("the task to be killed", new File(killed)::exists);
    Cluster.await("the job to end", () -> spark.statusTracker().getActiveJobIds().length == 0);
    assertThat(solve.get().f()).isEqualTo(9);
    return solve.get().status();
  }

  /** The first next() throws on an empty partition. */
  private static double distances(Iterator<Integer> records, double[] x, double[] gradient) {
    double f = 0;
    do {
      double distance = x[0] - records.next();
      f += distance * distance;
      gradient[0] += 2 * distance;
    } while (records.hasNext());
    return f;
  }

  private static void touch(String file) {
    try {
      Files.writeString(Path.of(file), "");
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  private static void assertSameBits(Result actual, Result expected) {
    assertThat(Arrays.mismatch(actual.x(), expected.x())).isEqualTo(-1);
    assertThat(actual.f()).isEqualTo(expected.f());
    assertThat(actual.evaluations()).isEqualTo(expected.evaluations());
  }
}
