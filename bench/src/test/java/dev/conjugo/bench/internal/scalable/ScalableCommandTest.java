package dev.conjugo.bench.internal.scalable;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScalableCommandTest {
  @Test
  @Tag("exhaustive")
  void resumesOnlyUnderTheSameConditions(@TempDir Path folder) throws IOException {
    run(folder, "raydan-2 -n 100 --limit 30");
    run(folder, "dqdrtic -n 100 --limit 30 --resume");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> run(folder, "dqdrtic -n 200 --limit 30 --resume"))
        .withMessageContaining("another -n");
    assertThat(folder.resolve("scalable.md")).content().contains("| Solved by auto | 2 of 2 |");
  }

  @Test
  void namesWhereAutoIsSlowOrAloneInFailing() {
    var stuck = new TimedSolve("time-limit", 1, 9, true);
    List<ProblemResult> problems =
        List.of(
            new ProblemResult("close", solved(0.19), solved(0.1), solved(0.15)),
            new ProblemResult("slow", solved(0.21), stuck, solved(0.1)),
            new ProblemResult("lost", stuck, solved(0.9), stuck),
            new ProblemResult("hard", stuck, stuck, stuck));
    assertThat(new ScalableResults(1, 10, 1, false, problems).summary().markdown())
        .contains("| 2 of 4 |", "| slow, lost |");
  }

  @Test
  @Tag("exhaustive")
  void resumesFromTheFirstReleasesFile(@TempDir Path folder) throws IOException {
    String solve = "{\"status\":\"converged\",\"seconds\":0.5,\"iterations\":7,\"warm\":true}";
    Files.writeString(
        folder.resolve("scalable.json"),
"""
{"version":1,"n":100,"limit":30.0,"full":false,
 "races":[{"problem":"power","auto":%1$s,"pkt":%1$s,"lbfgs":%1$s}]}
"""
            .formatted(solve));
    run(folder, "dqdrtic -n 100 --limit 30 --resume");
    assertThat(folder.resolve("scalable.md")).content().contains("| power | 500 (7) |", "2 of 2");
  }

  private static TimedSolve solved(double seconds) {
    return new TimedSolve(TimedSolve.CONVERGED, seconds, 5, true);
  }

  private static void run(Path folder, String line) throws IOException {
    var nowhere = new PrintStream(OutputStream.nullOutputStream(), false, UTF_8);
    ScalableCommand.run(List.of(line.split(" ")), folder, nowhere);
  }
}
