package dev.conjugo.bench.internal.suite;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.bench.internal.problem.Workload;
import dev.conjugo.problems.internal.Catalogue;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/** The whole {@code conjugo solve} command. Every sample is one fresh JVM, of this one's JDK. */
@Warmup(iterations = 0)
@Measurement(iterations = 7, time = 10, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init")
public class Cold extends EngineSuite {
  @Param({"auto", "pkt"})
  public String method;

  @Param({"ext-rosenbrock", "raydan-2", "engval1"})
  public String problem;

  private ProcessBuilder solve;

  @Setup
  public void open() throws IOException {
    String root = System.getProperty("conjugo.root");
    if (root == null) {
      throw Unmeasured.unavailable("It needs the launcher: run ./conjugo bench.");
    }
    var words = new ArrayList<>(List.of(Path.of(root, "conjugo").toString(), "solve", problem));
    String perturbation = "" + Workload.perturbation(Catalogue.find(problem));
    words.addAll(List.of("-n", n, "--perturb", perturbation, "--method", method, "--json"));
    words.addAll(List.of("--backend", backend, "--threads", "" + threadCount(threads)));
    solve = new ProcessBuilder(words).redirectError(ProcessBuilder.Redirect.INHERIT);
    solve.environment().put("JAVA_HOME", System.getProperty("java.home"));
    command(new Work()); // The launcher builds what it needs on first use.
  }

  @Benchmark
  public void command(Work work) throws IOException {
    Process process = solve.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    int status = process.onExit().join().exitValue();
    if (status > 1) {
      throw new IOException(String.join(" ", solve.command()) + " exited with status " + status);
    }
    JsonObject result = JsonParser.parseString(output).getAsJsonObject();
    if (!result.get("converged").getAsBoolean()) {
      throw Unmeasured.fails(result.get("message").getAsString());
    }
    work.command(
        result.get("iterations").getAsLong(),
        result.get("evaluations").getAsLong(),
        result.get("seconds").getAsDouble());
  }
}
