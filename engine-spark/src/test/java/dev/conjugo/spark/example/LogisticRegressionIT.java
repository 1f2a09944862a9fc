package dev.conjugo.spark.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.spark.Cluster;
import dev.conjugo.spark.Samples;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.spark.launcher.JavaModuleOptions;
import org.apache.spark.mllib.linalg.SparseVector;
import org.apache.spark.mllib.regression.LabeledPoint;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the packaged example through SparkSubmit, the class behind bin/spark-submit. */
@Tag("exhaustive")
class LogisticRegressionIT {
  @Test
  void theSubmittedJarWritesWeightsThatMinimiseTheLoss(@TempDir Path folder) throws Exception {
    Samples samples = new Samples(2, 500, 100);
    Path data = folder.resolve("train.libsvm");
    Files.write(data, samples.all().stream().map(LogisticRegressionIT::line).toList());
    Path weights = folder.resolve("weights.csv");
    Path log = folder.resolve("log");
    Cluster.install();

    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(JavaModuleOptions.defaultModuleOptionArray()));
    command.addAll(List.of("-cp", Cluster.home().resolve("jars") + "/*"));
    command.addAll(List.of("org.apache.spark.deploy.SparkSubmit", "--master", Cluster.MASTER));
    Cluster.SETTINGS.forEach((key, value) -> command.addAll(List.of("--conf", key + "=" + value)));
    command.addAll(List.of(System.getProperty("example.jar"), "" + data, "0.01", "" + weights));
    Process submit =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      assertThat(submit.waitFor(10, TimeUnit.MINUTES)).isTrue();
    } finally {
      submit.destroy();
    }

    assertThat(submit.exitValue()).as(Files.readString(log)).isZero();
    double[] w = Files.readAllLines(weights).stream().mapToDouble(Double::parseDouble).toArray();
    double[] gradient = new double[w.length];
    samples.reference(0.01).evaluate(w, gradient);
    assertThat(gradient).containsExactly(new double[100], within(1e-6));
  }

  private static String line(LabeledPoint row) {
    StringBuilder line = new StringBuilder(row.label() > 0 ? "+1" : "-1");
    SparseVector features = (SparseVector) row.features();
    for (int k = 0; k < features.indices().length; k++) {
      line.append(' ').append(features.indices()[k] + 1).append(':').append(features.values()[k]);
    }
    return line.toString();
  }
}
