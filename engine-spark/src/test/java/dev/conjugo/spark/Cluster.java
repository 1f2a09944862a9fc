package dev.conjugo.spark;

import static java.util.stream.Collectors.joining;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/** Two executor processes on loopback, started from a Spark home made of the class path. */
public final class Cluster implements ParameterResolver {
  public static final String MASTER = "local-cluster[2,1,1024]";
  public static final Map<String, String> SETTINGS =
      Map.of(
          "spark.ui.enabled", "false",
          "spark.master.rest.enabled", "false",
          "spark.driver.host", "127.0.0.1",
          "spark.driver.bindAddress", "127.0.0.1",
          "spark.executor.memory", "1g",
          // A full collection then leaves no dead objects in the heap's count.
          "spark.executor.extraJavaOptions", "-XX:+UseSerialGC -XX:MarkSweepDeadRatio=0",
          "spark.scheduler.minRegisteredResourcesRatio", "1",
          "spark.locality.wait", "0",
          "spark.shuffle.io.maxRetries", "0");

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return parameter.getParameter().getType() == JavaSparkContext.class;
  }

  /** All tests share one context, which JUnit closes at the end. */
  @Override
  public JavaSparkContext resolveParameter(ParameterContext parameter, ExtensionContext context) {
    JavaSparkContext spark =
        context
            .getRoot()
            .getStore(ExtensionContext.Namespace.GLOBAL)
            .getOrComputeIfAbsent(JavaSparkContext.class, type -> start(), JavaSparkContext.class);
    await("two executors", () -> spark.sc().getExecutorIds().size() == 2);
    return spark;
  }

  private static JavaSparkContext start() {
    install();
    SparkConf conf = new SparkConf().setMaster(MASTER).setAppName("conjugo-test");
    SETTINGS.forEach(conf::set);
    conf.set(
        "spark.executor.extraClassPath",
        classPath().filter(Cluster::ours).map(Path::toString).collect(joining(File.pathSeparator)));
    return new JavaSparkContext(conf);
  }

  public static Path home() {
    return Path.of(Objects.requireNonNull(System.getenv("SPARK_HOME"), "Maven sets SPARK_HOME"));
  }

  /** Makes a fresh Spark home, which holds no class of Conjugo. */
  public static void install() {
    try {
      if (Files.exists(home().resolve("jars"))) {
        PathUtils.deleteDirectory(home().resolve("jars"));
      }
      Path jars = Files.createDirectories(home().resolve("jars"));
      for (Path jar : classPath().filter(entry -> !ours(entry)).toList()) {
        Files.createSymbolicLink(jars.resolve(jar.getFileName()), jar);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits for what Spark does in the background. The limit only keeps a failure from hanging. */
  public static void await(String what, BooleanSupplier condition) {
    long deadline = System.nanoTime() + Duration.ofMinutes(3).toNanos();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        throw new AssertionError("Gave up waiting for " + what);
      }
      LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
    }
  }

  private static Stream<Path> classPath() {
    return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
        .filter(entry -> !entry.isEmpty())
        .map(Path::of);
  }

  private static boolean ours(Path entry) {
    return Files.isDirectory(entry) || entry.getFileName().toString().startsWith("conjugo-");
  }
}
