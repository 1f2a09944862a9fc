package dev.conjugo.cli.internal;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import dev.conjugo.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What only a process shows: exit statuses, signals, pipes and the heap's limit. */
@Timeout(180)
@DisabledOnOs(OS.WINDOWS)
class RealJvmTest {
  @TempDir Path folder;
  private Process process;

  @AfterEach
  void endProcess() {
    process.destroyForcibly();
  }

  @Test
  @Tag("exhaustive")
  void aSignalStillWritesTheBestPoint() throws Exception {
    Path x = folder.resolve("x.npy");
    String problem = "solve dixon3dq -n 1e5 --method fr --json ";
    start("-Dconjugo.terminal=true", problem + "--output", x);
    while (!Files.readString(folder.resolve("err")).matches("(?s).*iteration [1-9].*")) {
      assertThat(process.waitFor(1, SECONDS)).isFalse();
    }
    process.destroy();
    JsonObject stopped = finish().json(1);
    assertThat(stopped.get("status").getAsString()).isEqualTo("cancelled");
    JsonObject there = Run.conjugo(problem + "--max-iterations 0 --start", x).json(1);
    assertThat(there.get("f").getAsDouble())
        .isCloseTo(stopped.get("f").getAsDouble(), withinPercentage(1e-9));
  }

  @Test
  void readsAPipeAndDrawsNoProgressOffATerminal() throws Exception {
    start(
        "-Duser.language=de",
        "solve --json --data y=/dev/stdin --formula",
        "sum(i=1..n: (x[i] - y[i])^2)");
    try (var in = process.outputWriter()) {
      in.write("y\n0.5\n2\n");
    }
    Run run = finish();
    assertThat(run.json(0).get("n").getAsInt()).isEqualTo(2);
    assertThat(run.err()).doesNotContain("\r");
  }

  @Test
  void aSizeThatCannotFitIsRefusedBeforeItsStartIsMade() throws Exception {
    start("-Xmx64m", "solve ext-rosenbrock -n 1e8 --method pkt");
    finish().assertRefused("needs", "GB", "JAVA_OPTS=-Xmx");
  }

  private void start(String flag, String line, Object... more) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("--add-modules", "jdk.incubator.vector", flag));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of(Run.arguments(line, more)));
    process =
        new ProcessBuilder(command)
            .redirectOutput(folder.resolve("out").toFile())
            .redirectError(folder.resolve("err").toFile())
            .start();
  }

  private Run finish() throws IOException, InterruptedException {
    return new Run(
        process.waitFor(),
        Files.readString(folder.resolve("out")),
        Files.readString(folder.resolve("err")));
  }
}
