package dev.conjugo.spark;

import static dev.conjugo.spark.example.LogisticRegression.meanLoss;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.conjugo.Cancellation;
import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import scala.Tuple2;

@ExtendWith(Cluster.class)
@Timeout(600)
@Tag("exhaustive")
class FlatMemoryTest {
  private static final int FEATURES = 1_000_000;
  private static final long VECTOR = 8L * FEATURES;
  private static final int EARLY = 4;
  private static final int LATE = 24;

  private final JavaSparkContext spark;

  FlatMemoryTest(JavaSparkContext spark) {
    this.spark = spark;
  }

  /** After each garbage collection it would release what we forgot, and so hide the leak. */
  @BeforeAll
  static void stopSparksCleaner(JavaSparkContext spark) {
    spark.sc().cleaner().get().stop();
  }

  @Test
  void aMillionFeaturesLeaveHeapsAndDisksFlat() {
    Objective ridge = Objective.formula("1e-6*sum(i=1..n: x[i]^2)");
    Objective objective = meanLoss(new Samples(5, 2000, FEATURES).on(spark)).plus(ridge);
    Map<Long, Long> stored = byProcess(FlatMemoryTest::storage);
    Set<File> files = shuffleFiles();
    Set<Integer> persisted = Set.copyOf(spark.getPersistentRDDs().keySet());
    List<Map<Long, Long>> heaps = new ArrayList<>();

    Result result =
        Minimizer.builder()
            .method(Method.PKT)
            .maxIterations(LATE)
            .cancellation(new Cancellation())
            .observer(
                progress -> {
                  assertThat(spark.getPersistentRDDs().keySet()).isSubsetOf(persisted);
                  if (progress.iteration() == EARLY || progress.iteration() == LATE) {
                    awaitNoBroadcastSince(stored);
                    Cluster.await("shuffle files to go", () -> files.containsAll(shuffleFiles()));
                    heaps.add(byProcess(FlatMemoryTest::liveHeap));
                  }
                })
            .build()
            .minimize(objective, new double[FEATURES]);

    assertThat(result.iterations()).isEqualTo(LATE);
    assertThat(mostGrowth(heaps.get(0), heaps.get(1)))
        .as("live heaps by process: %s", heaps)
        .isLessThan(2 * VECTOR);
  }

  @Test
  void aFailedJobLeavesNoBroadcast() {
    Objective failing =
        SparkObjective.sum(
            spark.parallelize(List.of(1), 1),
            (records, x, gradient) -> {
              throw new IOException("disk on fire");
            });
    Map<Long, Long> stored = byProcess(FlatMemoryTest::storage);
    assertThatIllegalStateException()
        .isThrownBy(() -> Minimizer.builder().build().minimize(failing, new double[FEATURES]))
        .withMessageContaining("disk on fire");
    awaitNoBroadcastSince(stored);
  }

  /** The cached data and the tasks' code take less than the allowance, and a point more. */
  private void awaitNoBroadcastSince(Map<Long, Long> stored) {
    Cluster.await(
        "broadcasts to go",
        () -> mostGrowth(stored, byProcess(FlatMemoryTest::storage)) < 0.75 * VECTOR);
  }

  private static long mostGrowth(Map<Long, Long> before, Map<Long, Long> after) {
    return after.keySet().stream()
        .mapToLong(pid -> after.get(pid) - before.get(pid))
        .max()
        .orElseThrow();
  }

  /** The bytes on the driver and on each executor, by process id. */
  private Map<Long, Long> byProcess(Gauge gauge) {
    Map<Long, Long> all = new HashMap<>();
    Cluster.await(
        "a measurement from each executor",
        () -> {
          var tasks = spark.parallelize(List.of(1, 2), 2);
          all.putAll(tasks.mapToPair(i -> new Tuple2<>(pid(), gauge.bytes())).collectAsMap());
          return all.size() == 2;
        });
    all.put(pid(), gauge.bytes());
    return all;
  }

  private static long pid() {
    return ProcessHandle.current().pid();
  }

  /** As the collection left it: other threads allocate as soon as it ends. */
  private static long liveHeap() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }

  /** What broadcasts and cached partitions take. */
  private static long storage() {
    return SparkEnv.get().memoryManager().storageMemoryUsed();
  }

  private static Set<File> shuffleFiles() {
    return walk(Cluster.home().resolve("local").toFile())
        .filter(file -> file.getName().startsWith("shuffle_"))
        .collect(toSet());
  }

  /** With java.io, which tolerates files that vanish during the walk. */
  private static Stream<File> walk(File file) {
    File[] children = file.listFiles();
    return children == null
        ? Stream.of(file)
        : Arrays.stream(children).flatMap(FlatMemoryTest::walk);
  }

  private interface Gauge extends Serializable {
    long bytes();
  }
}
